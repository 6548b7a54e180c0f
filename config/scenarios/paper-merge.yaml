version: 1
description: The seven cars of ramp-merge over 700 m each, against a person on the ramp who falls in behind the six, or overtakes them.
duration: 52
road:
  ramps: [{lane: 1, merge_point: 500, length: 267}]
roadside: {antennas: [300], speed_limit: 20}
cars:
  ego: {count: 6, x: 200, speed: 20, headway: &member {set_speed: 20, platoon: {}}}
  ramp: {x: 233, lane: 1, speed: 5, headway: *member}
baselines:
  # It is at the merge point after 23 s, which is 2 s behind the last of the six.
  cautious:
    roadside: null
    ramp: {x: 233, lane: 1, speed: 5, moves: [{at: 0, speed: 20, rate: 0.58}, {at: 22, lane: 0, sideways: 1.2}]}
  # It is there after 13 s, 2 s before the first of them, and brakes to the traffic's speed.
  aggressive:
    roadside: null
    ramp:
      x: 233
      lane: 1
      speed: 5
      moves: [{at: 0, speed: 28, rate: 2.8}, {at: 11.5, lane: 0, sideways: 1.2}, {at: 13, speed: 20, rate: 2}]
expect:
  - {measure: arrival, car: "*", summed: true, over: 700, saving_over: cautious, paper: &time "6.6 %, as the mean of both kinds"}
  - {measure: arrival, car: "*", summed: true, over: 700, saving_over: aggressive, paper: *time}
  - {measure: energy, car: "*", summed: true, over: 700, saving_over: cautious, paper: &energy "7.8 %, as the mean of both kinds"}
  - {measure: energy, car: "*", summed: true, over: 700, saving_over: aggressive, paper: *energy}
