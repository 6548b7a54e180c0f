version: 1
description: 5,000 forged and malformed datagrams a second arrive while the lead brakes at 6 m/s².
duration: 14
emergency: true
cars:
  lead: {speed: 25, connected: true, moves: [{at: 3, speed: 0, rate: 6}]}
  ego: {headway: {}}
faults:
  - {device: radio, kind: flood, value: 5000, start: 2, end: 5}
expect:
  - {measure: state_share, of: engaged, at_least: 1}
  - {measure: min_gap, at_least: 2}
