version: 1
description: A car meets a signal at every second of its cycle, with 20 % of the messages lost.
duration: 45
vary:
  offset: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19,
           20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34]
roadside:
  antennas: [300]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 300, red: 18, green: 14, offset: $offset}]
radio_loss: 0.2
cars:
  ego: {x: 0, speed: 17.9, headway: {set_speed: 17.9, signals: {}}}
expect:
  - {measure: cars_through, at_least: 1}
