version: 1
description: The unit's detectors find the one gap among unconnected cars. In the second case it then dies.
duration: 35
vary: {dies: [100, 8]}
road:
  ramps: [{lane: 1, merge_point: 500, length: 267}]
roadside: {antennas: [300], speed_limit: 20}
cars:
  before: {count: 5, x: 230, time_gap: 1, speed: 20}
  after: {count: 5, x: 40, time_gap: 1, speed: 20}
  ego: {x: 233, lane: 1, speed: 10, headway: {set_speed: 20}}
faults:
  - {device: radio, source: roadside, kind: drop, start: $dies}
expect:
  - {measure: final_lane, at_most: 0}
  - {measure: merge_gap, at_least: 1}
  - {measure: cars_ahead, at_least: 5, at_most: 5}
