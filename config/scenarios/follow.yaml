version: 1
description: One car ahead, silent or connected, changes speed on a highway. `--leader FILE` gives it a recording.
vary: {connected: [false, true]}
duration: 25
cars:
  lead:
    speed: 25
    connected: $connected
    moves: [{at: 2, speed: 18, rate: 1.2}, {at: 12, speed: 26, rate: 0.8}]
  ego: {headway: {set_speed: 36}}
expect:
  - {measure: min_gap, at_least: 2}
  - {measure: spacing_error_rms, at_most: 3, field_miss: "a camera that reads short or long keeps another gap"}
