version: 1
description: Seven kilometres of one lane, with an on-ramp at three whose cars are all ours. Every car broadcasts.
traffic:
  length: 7000
  speed_limit: 104 km/h
  ramp: {merge_point: 3000, acceleration_lane: 150, meter: 420, automated: true}
  # In `pipeline` they carry the 2,316 veh/h of Guo et al. (2020). Less assertive, they stop on the ramp and carry far less than the published 2,073 here.
  humans: {time_gap: 1.13, assertive: 1.6}
  demand:
    - {share: 0, main: 1970, ramp: 382}
    - {share: 0.3, main: 2050, ramp: 610}
    - {share: 0.7, main: 2700, ramp: 289}
    - {share: 1, main: 2800, ramp: 436}
shares: [0.3, 0.7, 1]
warm_up: 300
humans_broadcast: true
paper:
  - {share: 0, says: "2,073 veh/h, 132 s"}
  - {share: 0.3, says: "2,616 veh/h, 25 s; without cooperation 2,364 veh/h, 92 s"}
  - {share: 0.7, says: "3,012 veh/h, 37 s; without cooperation 2,518 veh/h, 112 s"}
  - {share: 1, says: "3,214 veh/h, 31 s; without cooperation 2,850 veh/h, 164 s"}
expect:
  - {measure: throughput, share: 0.3, each_seed: true, at_least: 2600}
  - {measure: delay, share: 0.3, each_seed: true, at_most: 25}
  - {measure: throughput, share: 0.7, each_seed: true, at_least: 2940}
  - {measure: delay, share: 0.7, each_seed: true, at_most: 37}
  - {measure: throughput, each_seed: true, at_least: 3200}
  - {measure: delay, each_seed: true, at_most: 31}
  # What harmonization gains in Guo et al. with the merge off. Only `--compare` makes these runs.
  - {measure: delay, share: 0.3, variant: no merge, against: neither of those, at_most: 0.82, known_miss: "SUMO's drivers jam the merge at any advised speed"}
  - {measure: delay, share: 0.7, variant: no merge, against: neither of those, at_most: 0.58, known_miss: "SUMO's drivers jam the merge at any advised speed"}
  - {measure: delay, variant: no merge, against: neither of those, at_most: 0.94, known_miss: "the ramp's drivers find no gap at any advised speed"}
