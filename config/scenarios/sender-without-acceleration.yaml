version: 1
description: The car two ahead reports its acceleration as zero throughout, or as unavailable.
vary: {reported: [0, null]}
duration: 20
cars:
  second: {speed: 15, connected: true, moves: [{at: 1, speed: 7, rate: 1.5}, {at: 11, speed: 14}]}
  lead: {human: {}}
  ego: {headway: {}}
faults:
  - {device: radio, kind: force, signal: acceleration, value: $reported}
expect:
  - {measure: mode_share, of: caccu, at_least: 0.95}
  - {measure: spacing_error_rms, at_most: 1.5}
