version: 1
description: The lead pulls away from rest at 1 m/s², passing 1 m/s at 4 s; on the level and on a hill.
vary: {grade: [0, 0.15]}
duration: 12
road: {grade: $grade}
cars:
  lead: {speed: 0, moves: [{at: 3, speed: 8, rate: 1}]}
  ego: {headway: {}}
expect:
  - {measure: time_to_command_motion, start: 4, at_most: 1.5}
  - {measure: travel, end: 3, at_most: 0.01}
  - {measure: rollback, at_most: 0.2}
  - {measure: final_speed, at_least: 5}
