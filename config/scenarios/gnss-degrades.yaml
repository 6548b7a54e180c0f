version: 1
description: For ten seconds RTK falls to float, to a single fix, or to nothing.
vary:
  - {quality: 5, aided: 1}
  - {quality: [1, 0], aided: 0}
duration: 18
cars:
  lead: {speed: 25, connected: true}
  ego: {headway: {}}
faults:
  - {device: gnss, kind: force, signal: quality, value: $quality, start: 2, end: 12}
expect:
  - {measure: state_share, of: engaged, at_least: 1}
  - {measure: mode_share, of: cacc, start: 11, end: 11.9, at_most: $aided}
  - {measure: mode_share, of: cacc, start: 16, at_least: 1, field_miss: "a burst of lost messages ends cacc for a moment"}
  - {measure: speed_loss, at_most: 0.5, field_miss: "a camera that reads short or long keeps another gap"}
