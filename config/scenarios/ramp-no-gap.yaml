version: 1
description: The main line is a wall of unconnected cars, with a roadside unit and without.
duration: 35
vary: {roadside: [null, {antennas: [300], speed_limit: 20}]}
road:
  ramps: [{lane: 1, merge_point: 500, length: 267}]
roadside: $roadside
cars:
  main: {count: 40, x: 450, time_gap: 0.9, speed: 20}
  ego: {x: 300, lane: 1, speed: 15, headway: {set_speed: 20}}
expect:
  - {measure: final_lane, at_least: 1}
  - {measure: prompt_share, of: change_right, at_most: 0}
