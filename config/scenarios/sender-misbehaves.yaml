version: 1
description: At the platoon gap the lead's messages jump 30 m, repeat, or come 5 s old.
vary:
  - {kind: bias, signal: along, value: 30}
  - {kind: freeze, signal: null, value: null}
  - {kind: delay, signal: null, value: 5}
duration: 12
cars:
  lead: {speed: 25, connected: true}
  ego:
    headway: {cacc_gap: {time_gap: 0.7, standstill: 3}}
faults:
  - {device: radio, kind: $kind, signal: $signal, value: $value, source: lead, start: 2}
expect:
  - {measure: mode_share, of: cacc, end: 2, at_least: 0.9}
  - {measure: mode_share, of: acc, start: 3.5, at_least: 1}
  - {measure: gap_growth, start: 2, at_least: 10}
