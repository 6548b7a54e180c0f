version: 1
description: SPaT stops during the approach to a red light, and comes back after it has turned green.
duration: 50
roadside:
  antennas: [300]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 300, red: 25, green: 30}]
cars:
  ego: {x: 0, speed: 17.9, headway: {set_speed: 17.9, signals: {}}}
faults:
  - {device: radio, source: roadside, kind: drop, start: 5, end: 40}
expect:
  - {measure: prompt_share, of: obey_light, start: 7.5, end: 40, at_least: 1}
  - {measure: max_speed, start: 38, end: 40, at_most: 0}
  - {measure: cars_through, at_least: 1}
