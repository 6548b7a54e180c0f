version: 1
description: As cut-in, but the car is connected, and signals 2 s before it moves.
duration: 25
cars:
  other: {speed: 25, lane: 1, connected: true, moves: [{at: 5, lane: 0, sideways: 0.7, signals: 2}]}
  ego: {gap: 12, headway: {set_speed: 25}}
expect:
  - {measure: speed_loss, end: 5.5, at_least: 0.5}
  - {measure: max_deceleration, at_most: 2}
