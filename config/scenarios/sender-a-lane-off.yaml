version: 1
description: A car in the next lane, beside the lead or beyond it, reports itself in ours and then brakes.
vary: {gap: [-4.4, 25]}
duration: 8
cars:
  other: {speed: 20, lane: 1, connected: true, moves: [{at: 3, speed: 10, rate: 4}]}
  lead: {gap: $gap}
  ego: {headway: {}}
faults:
  - {device: radio, kind: bias, signal: across, value: -3.5, source: other}
expect:
  - {measure: mode_share, of: acc, at_least: 1}
  - {measure: speed_loss, at_most: 0.5, field_miss: "a camera that reads short or long keeps another gap"}
