version: 1
description: Four cars follow a leader that only broadcasts, at 0.7 s. `--leader FILE` gives it a recording.
duration: 70
cars:
  leader:
    speed: 22
    connected: true
    moves:
      - {at: 3, speed: 17, rate: 1.0}
      - {at: 14, speed: 24, rate: 0.8}
      - {at: 28, speed: 19, rate: 1.5}
      - {at: 38, speed: 23, rate: 0.6}
      - {at: 50, speed: 21, rate: 0.8}
  ego: {headway: &member {set_speed: 40, platoon: {}}}
  third: {headway: *member}
  fourth: {headway: *member}
  last: {headway: *member}
expect:
  - {measure: amplification, at_most: 1.10}
  - {measure: amplification, car: third, at_most: 1.01, field_miss: &pedals "the cars' pedals differ, and each gear shift is a jolt"}
  - {measure: amplification, car: fourth, at_most: 1.01, field_miss: *pedals}
  - {measure: amplification, car: last, at_most: 1.01, field_miss: *pedals}
  - {measure: total_amplification, car: last, at_most: 1.05, field_miss: *pedals}
  - {measure: total_amplification, car: last, at_most: 0.90, known_miss: "the goal, beyond what is required"}
  - {measure: mean_spacing_error, car: ego, at_least: -1, at_most: 1, field_miss: &longer "brakes found weak, or a burst of lost messages, lengthen the gap"}
  - {measure: mean_spacing_error, car: third, at_least: -1, at_most: 1, field_miss: *longer}
  - {measure: mean_spacing_error, car: fourth, at_least: -1, at_most: 1, field_miss: *longer}
  - {measure: mean_spacing_error, car: last, at_least: -1, at_most: 1, field_miss: *longer}
