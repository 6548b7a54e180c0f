version: 1
description: At 25 m/s a stopped car is first seen at 100 m; then noise must not move us.
duration: 90
emergency: true
cars:
  lead: {speed: 0, appears: 0}
  ego: {speed: 25, gap: 100, headway: {set_speed: 25}}
expect:
  - {measure: final_gap, at_least: 2, at_most: 8}
  - {measure: travel, start: 30, at_most: 0.1}
