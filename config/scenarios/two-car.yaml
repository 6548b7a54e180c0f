version: 1
description: The track test. A Veloster drives a profile and speaks for a virtual car ahead; an i30 follows it.
duration: 85
cars:
  lead:
    headway: {vehicle: veloster, set_speed: 20, two_car: {role: front, profile: stop-and-go}}
  ego:
    headway:
      controller: caccu
      set_speed: 20
      gap: {time_gap: 1.5, standstill: 15}
      two_car: {role: follower, profile: stop-and-go}
expect:
  - {measure: max_acceleration, car: lead, end: 15, at_most: 0.8, field_miss: "the first press of the throttle rests on the file alone"}
  - {measure: final_speed, car: lead, at_most: 0}
  - {measure: mode_share, of: caccu, start: 17, end: 71, at_least: 0.9}
  - {measure: spacing_error_rms, start: 17, end: 71, below_that_of: acc}
