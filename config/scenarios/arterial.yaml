version: 1
description: Two lanes through two signals 400 m apart, at 600 veh/h a lane.
traffic:
  length: 1100
  lanes: 2
  speed_limit: 17.9
  signals:
    - {stop_line: 400, red: 52, green: 45}
    - {stop_line: 800, red: 52, green: 45}
  demand: [{main: 600}]
warm_up: 200
headway: {platoon: {catch_up: 1}}
paper:
  - {share: 0.3, says: "More energy than at share 0, as at every share below 0.7"}
  - {share: 1, says: "7.1 % less energy than at share 0"}
expect:
  - {measure: energy, relative: true, at_most: 0.929}
  - {measure: delay, relative: true, at_most: 1}
  - {measure: energy, share: null, relative: true, at_most: 1, known_miss: "behind a driver our longer gap now and then costs a later car its green"}
