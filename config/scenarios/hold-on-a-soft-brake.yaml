version: 1
description: On a hill, with a brake that bites late, the car must stop and stay where it stopped.
vary: {grade: [-0.1, 0.1]}
duration: 45
road: {grade: $grade}
cars:
  lead: {speed: 10, moves: [{at: 3, speed: 0, rate: 1.5}]}
  ego: {actual: {brake_curve: 2}, headway: {}}
expect:
  - {measure: travel, start: 25, at_most: 0.1}
  - {measure: rollback, at_most: 0.3}
