version: 1
description: At 25 m/s the camera reports a stopped car that is not there, for one, two or three images.
vary: {until: [2.05, 2.15, 2.25]}
duration: 6
cars:
  ghost: {speed: 0, ghost: true, appears: 2, vanishes: $until}
  ego: {speed: 25, gap: 80, headway: {set_speed: 25}}
expect:
  - {measure: speed_loss, at_most: 0.5}
