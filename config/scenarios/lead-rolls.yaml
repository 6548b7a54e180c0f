version: 1
description: The stopped lead rolls one metre and stops again.
duration: 15
cars:
  lead: {speed: 0, moves: [{at: 3, speed: 1, rate: 1}, {at: 4, speed: 0, rate: 1}]}
  ego: {headway: {}}
expect:
  - {measure: min_gap, at_least: 2}
  - {measure: max_speed, at_most: 1.2}
  - {measure: final_speed, at_most: 0}
