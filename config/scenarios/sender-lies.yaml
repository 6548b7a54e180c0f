version: 1
description: The lead brakes while its messages say that it speeds up, with speed and position to match or without.
vary:
  - {kind: lie, signal: null, rate: [2, 6]}
  - {kind: force, signal: acceleration, rate: 6}
duration: 20
emergency: true
cars:
  lead: {speed: 25, connected: true, moves: [{at: 3, speed: 0, rate: $rate}]}
  ego: {headway: {}}
faults:
  - {device: radio, kind: $kind, signal: $signal, value: 2, source: lead, start: 3}
expect:
  - {measure: mode_share, of: cacc, end: 3, at_least: 0.9}
  - {measure: mode_share, of: acc, start: 4.5, end: 7, at_least: 1}
