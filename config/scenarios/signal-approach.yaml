version: 1
description: A light 400 m ahead is red for 35 s. A driver who sees only the light does the same in the next lane.
duration: 65
roadside:
  antennas: [400]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 400, lanes: [0, 1], red: 35, green: 30}]
cars:
  baseline: {x: 0, lane: 1, speed: 15, idm: {}}
  ego: {x: 0, speed: 15, headway: {set_speed: 15, signals: {}}}
expect:
  - {measure: min_speed, at_least: 1}
  - {measure: fuel, to_x: 700, relative_to: baseline, at_most: 0.9}
  - {measure: arrival, to_x: 700, relative_to: baseline, at_most: 1}
