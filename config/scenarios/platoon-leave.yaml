version: 1
description: Five cars drive as a platoon; the third leaves, and those behind close up.
duration: 120
cars:
  first: {speed: 25, headway: &member {set_speed: 25, platoon: {}}}
  second: {headway: *member}
  ego: {headway: *member, driver: [{at: 5, does: gap}]}
  fourth: {headway: *member}
  fifth: {headway: *member}
expect:
  - {measure: final_lane, at_least: 1}
  - {measure: final_gap, car: second, at_least: 19, at_most: 22}
  - {measure: final_gap, car: fourth, at_least: 19, at_most: 22}
  - {measure: final_gap, car: fifth, at_least: 19, at_most: 22}
