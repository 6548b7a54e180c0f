version: 1
description: One burst in twenty from a device has a wrong byte, which its own checksum may not cover.
vary: {device: [camera, lidar, gnss, radio, pedals]}
duration: 12
cars:
  lead: {speed: 12, connected: true, moves: [{at: 3, speed: 6, rate: 1.5}]}
  ego: {headway: {}}
faults:
  - {device: $device, kind: corrupt, share: 0.05}
expect:
  - {measure: state_share, of: engaged, at_least: 1}
  - {measure: min_gap, at_least: 10}
