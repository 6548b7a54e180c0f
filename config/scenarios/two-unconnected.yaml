version: 1
description: Two unconnected humans drive between the connected car and us.
duration: 30
cars:
  front: {speed: 15, connected: true, moves: [{at: 1, speed: 8, rate: 1.2}, {at: 14, speed: 14}]}
  second: {human: {}}
  lead: {human: {}}
  ego: {headway: {}}
expect:
  - {measure: mode_share, of: caccu, at_least: 0.8}
  - {measure: spacing_error_rms, below_that_of: acc}
