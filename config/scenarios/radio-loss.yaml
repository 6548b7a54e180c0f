version: 1
description: At the platoon gap the radio dies, and two seconds later the lead brakes.
duration: 60
cars:
  lead: {speed: 25, connected: true, moves: [{at: 22, speed: 10, rate: 3}]}
  ego:
    headway: {cacc_gap: {time_gap: 0.7, standstill: 3}}
faults:
  - {device: radio, kind: drop, start: 20}
expect:
  - {measure: mode_share, of: cacc, end: 20, at_least: 0.95}
  - {measure: mode_share, of: acc, start: 21, at_least: 1}
  - {measure: mean_demand, start: 20.7, end: 21, at_most: 0}
  - {measure: gap_growth, start: 21, end: 22, at_least: 0, field_miss: "the camera's slow errors may have been closing the gap"}
  - {measure: final_spacing_error, at_least: -2, at_most: 2}
