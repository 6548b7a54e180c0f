version: 1
description: Eight cars must leave a closing lane for one with ten in it, with no roadside unit.
duration: 85
road:
  lanes: [{lane: 1, sign: 500, ends: 3000}]
cars:
  main:
    count: 10
    x: 400
    speed: 25
    headway: &car {set_speed: 25, cacc_gap: {time_gap: 1, standstill: 3}, control_period: 0.05}
  ego: {count: 8, x: 400, lane: 1, speed: 25, headway: *car}
expect:
  - {measure: final_lane, car: "*", at_least: 0, at_most: 0}
  - {measure: merge_time, at_most: 75}
  - {measure: merge_time, at_most: 60, known_miss: "the goal, beyond what is required"}
  - {measure: min_speed, car: "*", at_least: 19}
  - {measure: min_speed, car: "*", at_least: 20, known_miss: "the goal, beyond what is required"}
