version: 1
description: A car comes down a 267 m ramp from 5 m/s, timed to meet the middle of a platoon of six.
duration: 35
road:
  ramps: [{lane: 1, merge_point: 500, length: 267}]
roadside: {antennas: [300], speed_limit: 20}
cars:
  # At 1.3 m/s² the ramp car is at the merge point after 17.7 s, as is the middle of the platoon.
  main: {count: 6, x: 200, speed: 20, headway: &member {set_speed: 20, platoon: {}}}
  ego: {x: 233, lane: 1, speed: 5, headway: *member}
expect:
  - {measure: final_lane, at_least: 0, at_most: 0}
  - {measure: cars_ahead, at_least: 1}
  - {measure: cars_behind, at_least: 1}
  - {measure: mode_share, of: merge, at_least: 0.1}
  - {measure: min_speed, car: "*", at_x: 500, at_least: 18}
  - {measure: speed_range, car: "*", at_x: 500, at_most: 0.5}
