version: 1
description: Five cars at 29 m/s and the platoon gap, with messages 100 to 300 ms old.
duration: 15
cars:
  first: {speed: 29, connected: true}
  ego: &member
    headway: {set_speed: 33, cacc_gap: {time_gap: 0.7, standstill: 3}}
  third: *member
  fourth: *member
  fifth: *member
faults:
  - {device: radio, kind: delay, value: 0.2}
  - {device: radio, kind: delay, value: 0.1, car: third}
  - {device: radio, kind: delay, value: 0.2, car: fifth}
expect:
  - {measure: mode_share, of: cacc, at_least: 0.95}
  - {measure: mode_share, of: cacc, car: fifth, at_least: 0.95}
  - {measure: mean_spacing_error, at_least: -1, at_most: 1, field_miss: &longer "brakes found weak, or a burst of lost messages, lengthen the gap"}
  - {measure: mean_spacing_error, car: third, at_least: -1, at_most: 1, field_miss: *longer}
  - {measure: mean_spacing_error, car: fourth, at_least: -1, at_most: 1, field_miss: *longer}
  - {measure: mean_spacing_error, car: fifth, at_least: -1, at_most: 1, field_miss: *longer}
