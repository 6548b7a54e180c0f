version: 1
description: Four cars drive as a platoon; a fifth, in the next lane, asks to join in the middle.
duration: 120
cars:
  first: {speed: 25, headway: &member {set_speed: 25, platoon: {}}}
  second: {headway: *member}
  ego: {lane: 1, gap: 8.05, headway: *member, driver: [{at: 5, does: gap}]}
  third: {gap: 8.05, headway: *member}
  fourth: {headway: *member}
expect:
  - {measure: final_lane, at_least: 0, at_most: 0}
  - {measure: final_gap, car: second, at_least: 19, at_most: 22}
  - {measure: final_gap, car: ego, at_least: 19, at_most: 22}
  - {measure: final_gap, car: third, at_least: 19, at_most: 22}
  - {measure: final_gap, car: fourth, at_least: 19, at_most: 22}
