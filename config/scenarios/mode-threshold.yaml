version: 1
description: The gap hovers where following begins, or ends.
vary: [{gap: 60, period: [0.01, 0.05, 0.1]}, {gap: 80, period: 0.01}]
duration: 15
cars:
  lead:
    speed: 20
    moves: [{at: 2, speed: 20.5}, {at: 5, speed: 19.5}, {at: 9, speed: 20.5}, {at: 13, speed: 20}]
  ego: {gap: $gap, headway: {set_speed: 20, control_period: $period}}
expect:
  - {measure: mode_changes, at_most: 1}
  - {measure: speed_loss, at_most: 0.2, field_miss: "the first seconds rest on a file that lacks the car's engine braking"}
