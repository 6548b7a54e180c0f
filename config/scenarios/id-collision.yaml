version: 1
description: A car in the next lane takes the lead's id, and then brakes hard.
duration: 10
cars:
  other: {speed: 20, lane: 1, connected: true, moves: [{at: 4, speed: 5, rate: 5}]}
  lead: {gap: 10, connected: true}
  ego: {headway: {}}
faults:
  - {device: radio, kind: force, signal: id, value: 77, start: 2}
expect:
  - {measure: speed_loss, at_most: 0.5, field_miss: "a camera that reads short or long keeps another gap"}
