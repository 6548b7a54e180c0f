version: 1
description: Ten cars wait at a ramp meter while platoons pass at 28 m/s, 2,400 veh/h.
duration: 68
road:
  ramps: [{lane: 1, merge_point: 1000, length: 600, meter: 500}]
roadside: {antennas: [0, 500, 1000], speed_limit: 28}
cars:
  # Ten cars every 15 s, which is 420 m.
  a: {count: 10, x: 400, speed: 28, headway: &member {set_speed: 28, platoon: {}, control_period: 0.05}}
  b: {count: 10, x: -20, speed: 28, headway: *member}
  c: {count: 10, x: -440, speed: 28, headway: *member}
  d: {count: 10, x: -860, speed: 28, headway: *member}
  ego: {count: 10, x: 499, lane: 1, speed: 0, headway: *member}
expect:
  - {measure: final_lane, car: "*", at_least: 0, at_most: 0}
  - {measure: merge_gap, car: "ego*", at_least: 0.7}
  - {measure: min_speed, car: "[abcd]*", at_least: 24}
