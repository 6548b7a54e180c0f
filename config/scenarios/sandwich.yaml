version: 1
description: A connected car drives stop-and-go, an unconnected human follows it, and we follow the human.
duration: 60
cars:
  second:
    speed: 12
    connected: true
    moves:
      - {at: 3, speed: 6, rate: 1.2}
      - {at: 12, speed: 13, rate: 1.0}
      - {at: 24, speed: 0, rate: 1.2}
      - {at: 41, speed: 10, rate: 1.2}
      - {at: 53, speed: 7, rate: 1.0}
  lead:
    human: {}
  ego:
    headway: {}
expect:
  - {measure: mode_share, of: caccu, at_least: 0.8}
  - {measure: min_gap, at_least: 2}
  - {measure: spacing_error_rms, below_that_of: acc}
