version: 1
description: A follower closes a surplus of 60 m at 20 m/s within 30 s, on less energy than the consensus law.
duration: 30
cars:
  lead: {speed: 20, connected: true}
  ego: {gap: 95, headway: {controller: eco}}
expect:
  - {measure: final_spacing_error, at_least: -1.5, at_most: 1.5, field_miss: "a camera that reads short or long keeps another gap"}
  - {measure: energy, below_that_of: consensus}
