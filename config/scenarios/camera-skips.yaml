version: 1
description: The camera skips 290 ms as the lead brakes, and gives two cars the same id.
duration: 12
cars:
  lead: {speed: 22, moves: [{at: 3, speed: 15, rate: 2}]}
  other: {speed: 22, gap: 5, lane: 1}
  ego: {gap: 28.6, headway: {}}
faults:
  - {device: camera, kind: drop, start: 3.05, end: 3.29}
  - {device: camera, kind: force, signal: id, value: 1, start: 2}
expect:
  - {measure: state_share, of: engaged, at_least: 1}
  - {measure: mode_share, of: acc, at_least: 1}
  - {measure: min_gap, at_least: 20}
