version: 1
description: The lead's temporary id changes.
duration: 8
cars:
  lead: {speed: 20, connected: true}
  ego: {headway: {}}
faults:
  - {device: radio, kind: force, signal: id, value: 77, source: lead, start: 3}
expect:
  - {measure: mode_share, of: cacc, start: 2, at_least: 1, field_miss: "a burst of lost messages ends cacc for a moment"}
  - {measure: speed_loss, at_most: 0.5, field_miss: "a camera that reads short or long keeps another gap"}
