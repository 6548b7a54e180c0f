version: 1
description: The accelerometer reads ±10.2 m/s² with its status bit set, from power-up until well after engaging.
vary: {reads: [10.2, -10.2]}
duration: 8
cars:
  ego: {speed: 15, headway: {set_speed: 15}}
faults:
  - {device: chassis, kind: force, signal: acceleration, value: $reads, end: 3}
  - {device: chassis, kind: force, signal: unusable, value: 1, end: 3}
expect:
  - {measure: min_speed, at_least: 14.7, field_miss: "the first seconds rest on a file that lacks the car's engine braking"}
  - {measure: max_speed, at_most: 15.3}
