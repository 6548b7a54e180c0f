version: 1
description: Five Headway cars at 29 m/s; the driver of the first brakes at 5 m/s² to rest.
duration: 45
emergency: true
cars:
  # Its script stands for its driver's foot, so the cars behind are given no plan of the braking.
  first: {speed: 29, engaged: false, moves: [{at: 20, speed: 0, rate: 5}], headway: &member {set_speed: 29, platoon: {}}}
  ego: {headway: *member}
  third: {headway: *member}
  fourth: {headway: *member}
  fifth: {headway: *member}
expect:
  - {measure: mean_spacing_error, car: fifth, end: 20, at_least: -1.5, at_most: 1.5, field_miss: "brakes found weak, or a burst of lost messages, lengthen the gap"}
  - {measure: mode_share, of: cacc, car: fifth, end: 20, at_least: 0.95, field_miss: "a burst of lost messages ends cacc for a moment"}
  - {measure: final_speed, car: first, at_most: 0}
  - {measure: final_speed, car: ego, at_most: 0}
  - {measure: final_speed, car: third, at_most: 0}
  - {measure: final_speed, car: fourth, at_most: 0}
  - {measure: final_speed, car: fifth, at_most: 0}
