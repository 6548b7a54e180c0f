version: 1
description: A sender over our lane is on a bridge, or heads the other way.
vary: [{signal: height, value: 6}, {signal: heading, value: 3.1416}]
duration: 8
cars:
  other: {speed: 20, connected: true, vanishes: -10}
  lead: {gap: 30}
  ego: {headway: {}}
faults:
  - {device: radio, kind: bias, signal: $signal, value: $value, source: other}
expect:
  - {measure: mode_share, of: acc, at_least: 1}
