version: 1
description: An actuated signal gives only earliest and latest times; it rests on red, or on a green that may end.
duration: 45
vary: {offset: [0, 12]}
roadside:
  antennas: [300]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 300, red: 10, longest_red: 60, green: 8, longest_green: 30, offset: $offset}]
cars:
  ego: {x: 0, speed: 17.9, headway: {set_speed: 17.9, signals: {}}}
expect:
  - {measure: cars_through, at_least: 1}
