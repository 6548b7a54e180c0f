version: 1
description: The lead brakes while an inattentive driver is half a second behind us.
duration: 40
cars:
  lead: {speed: 25, connected: true, moves: [{at: 20, speed: 15, rate: 3}]}
  ego:
    headway: {controller: bidirectional, cacc_gap: {time_gap: 1, standstill: 5}}
  follower: {gap: 12.5, tailgates: {}}
expect:
  # The follower's one lapse must come with the lead's braking, and not be spent before it.
  - {measure: max_deceleration, end: 20, at_most: 1}
  - {measure: min_gap, car: follower, above_that_of: cacc, by: 1}
  - {measure: min_gap_share, at_least: 0.75, field_miss: "a burst of lost messages makes the longer gap of acc the policy"}
