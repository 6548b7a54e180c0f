version: 1
description: The lead leaves by an exit and slows down there.
duration: 16
cars:
  lead: {speed: 20, moves: [{at: 2, lane: -2, sideways: 1}, {at: 5, speed: 8, rate: 2}]}
  ego: {headway: {set_speed: 25}}
expect:
  - {measure: speed_loss, at_most: 0.5, field_miss: "the camera may read short, and the engine's braking is not yet learnt"}
  - {measure: mode_share, of: cruise, start: 6, at_least: 1}
  - {measure: final_speed, at_least: 24, at_most: 25.2}
