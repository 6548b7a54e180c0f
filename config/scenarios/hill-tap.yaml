version: 1
description: Held on 15 %, the driver taps the accelerator, too lightly to climb or hard enough to.
vary: [{travel: 0.2, seconds: 0.4}, {travel: 1.0, seconds: 0.8}]
duration: 14
road: {grade: 0.15}
cars:
  lead: {speed: 0}
  ego:
    headway: {}
    driver: [{at: 3, does: accelerate, travel: $travel, seconds: $seconds}]
expect:
  - {measure: state_share, of: overridden, start: 3.1, end: 3.3, at_least: 1}
  - {measure: rollback, at_most: 0.2}
  - {measure: travel, start: 9, at_most: 0.01}
