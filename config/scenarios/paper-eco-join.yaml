version: 1
description: A car at 65 mph, 2.7 s behind the leader of three at 45 mph, takes the second place. All are measured over a mile, on the eco law against consensus.
duration: 86
cars:
  first:
    x: 200
    speed: 45 mph
    headway: &member {controller: eco, set_speed: 45 mph, platoon: {}, cacc_gap: {time_gap: 0.75, standstill: 3}}  # 0.9 s in all
  second: {headway: *member}
  third: {headway: *member}
  # It asks once it has drawn level with the second place.
  ego: {x: 117, lane: 1, speed: 65 mph, headway: {<<: *member, set_speed: 65 mph}, driver: [{at: 7.3, does: gap}]}
baselines:
  consensus: {controller: consensus, first.headway.controller: consensus, second.headway.controller: consensus, third.headway.controller: consensus}
expect:
  - {measure: final_lane, at_most: 0}
  - {measure: cars_ahead, at_least: 1, at_most: 1}
  - {measure: energy, car: "*", summed: true, over: 1609, saving_over: consensus, paper: 2.17 %}
