version: 1
description: The main line is empty, but the driver does not change lane.
duration: 30
emergency: true
road:
  ramps: [{lane: 1, merge_point: 500, length: 267}]
cars:
  ego: {x: 300, lane: 1, speed: 25, heeds_prompts: false, headway: {set_speed: 25}}
expect:
  - {measure: prompt_share, of: change_right, end: 10, at_least: 0.1}
  - {measure: final_speed, at_most: 0}
