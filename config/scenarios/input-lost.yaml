version: 1
description: An input that driving needs dies or hangs for two seconds. Its return must not engage again.
vary: {device: [camera, chassis], kind: [drop, freeze]}
duration: 9
cars:
  lead: {speed: 20}
  ego: {headway: {}, driver: [{at: 7, does: brake}]}
faults:
  - {device: $device, kind: $kind, start: 2, end: 4}
expect:
  - {measure: max_throttle, start: 2.8, at_most: 0}
  - {measure: state_share, of: handover, start: 3.2, end: 6.9, at_least: 1}
  - {measure: alert_share, of: take_over, start: 3.2, end: 6.9, at_least: 1}
  - {measure: max_brake, start: 7.1, at_most: 0}
