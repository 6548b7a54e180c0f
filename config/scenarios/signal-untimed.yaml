version: 1
description: SPaT gives only the light, which turns amber when the car is 20 to 110 m from the line.
duration: 45
emergency: true
vary:
  green: [10.5, 11, 11.5, 12, 12.5, 13, 13.5, 14, 14.5, 15, 15.5]
roadside:
  antennas: [300]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 300, red: 15, green: $green, offset: 15, tells_times: false}]
cars:
  ego: {x: 0, speed: 17.9, headway: {set_speed: 17.9, signals: {}}}
expect:
  - {measure: cars_through, at_least: 1}
  - {measure: max_deceleration, at_most: 5.5}
