version: 1
description: An unconnected car, 12 m ahead in the next lane, drifts over in 5 s.
duration: 45
cars:
  other: {speed: 25, lane: 1, moves: [{at: 20, lane: 0, sideways: 0.7}]}
  ego: {gap: 12, headway: {set_speed: 25}}
expect:
  - {measure: speed_range, end: 20, at_most: 0.1, field_miss: "the first seconds rest on a file that the car does not match"}
  - {measure: speed_loss, start: 20, end: 22.4, at_least: 0.1}  # its lane switches at 22.5 s
  - {measure: max_deceleration, at_most: 2.5}
  - {measure: final_spacing_error, at_least: -3, at_most: 3, field_miss: "a camera that reads short or long keeps another gap"}
