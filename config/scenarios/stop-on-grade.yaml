version: 1
description: The lead stops on a hill.
vary: {grade: [0.1, -0.1]}
duration: 25
road: {grade: $grade}
cars:
  lead: {speed: 10, moves: [{at: 2, speed: 0, rate: 1.5}]}
  ego: {headway: {}}
expect:
  - {measure: holds, at_least: 1, at_most: 1}
  - {measure: travel, start: 18, at_most: 0.01}
  - {measure: rollback, at_most: 0.05}
