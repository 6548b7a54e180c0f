version: 1
description: At 25 m/s an unconnected lead brakes at 6 m/s² to rest.
duration: 40
emergency: true
cars:
  lead: {speed: 25, moves: [{at: 20, speed: 0, rate: 6}]}
  ego: {headway: {}}
expect:
  - {measure: final_speed, at_most: 0}
  - {measure: final_gap, at_least: 2, at_most: 8}
