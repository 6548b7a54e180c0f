version: 1
description: We wait at a red between two unconnected cars, and the one ahead moves off briskly.
duration: 22
roadside:
  antennas: [200]
  speed_limit: 17.9
  signals: [{stop_line: 200, red: 3, green: 40}]
cars:
  lead: {x: 198, speed: 0, moves: [{at: 3.5, speed: 17.9, rate: 2}]}
  ego: {headway: {set_speed: 17.9, signals: {}}}
  behind: {gap: 3, human: {reaction: 0.3, time_gap: 1, standstill: 3, beta: 1}}
expect:
  - {measure: final_spacing_error, at_least: -1.5, at_most: 4, field_miss: "moving off rests on the file alone, and each gear shift cuts the drive"}
  - {measure: max_speed, at_most: 18.3}
