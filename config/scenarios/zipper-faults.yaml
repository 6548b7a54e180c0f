version: 1
description: A zipper of three into three, with 40 % of the messages lost, or with a car that takes no part.
duration: 50
vary:
  - {loss: 0.4, cooperates: true}
  - {loss: 0.05, cooperates: false}
road:
  lanes: [{lane: 1, sign: 100, ends: 1600}]
radio_loss: $loss
cars:
  main:
    x: 80
    speed: 25
    headway: &car {set_speed: 25, cacc_gap: {time_gap: 1, standstill: 3}, control_period: 0.05}
  odd: {headway: {<<: *car, merging: {cooperates: $cooperates}}}
  last: {headway: *car}
  ego: {count: 3, x: 80, lane: 1, speed: 25, headway: *car}
expect:
  - {measure: final_lane, car: "*", at_least: 0, at_most: 0}
  - {measure: min_speed, car: "*", at_least: 15}
