version: 1
description: The car ahead moves off briskly at a green, with a driver waiting behind us, and then stops hard.
vary: {again: [4.5, 5.5, 7, 9, 12]}
duration: 19
emergency: true
roadside:
  antennas: [200]
  speed_limit: 17.9
  signals: [{stop_line: 200, red: 3, green: 40}]
cars:
  lead: {x: 198, speed: 0, moves: [{at: 3.5, speed: 17.9, rate: 2.5}, {at: $again, speed: 0, rate: 6}]}
  ego: {headway: {set_speed: 17.9, signals: {}}}
  behind: {gap: 6, human: {reaction: 0.2, time_gap: 1.5, standstill: 6, beta: 2}}
expect:
  - {measure: min_gap, at_least: 2}
