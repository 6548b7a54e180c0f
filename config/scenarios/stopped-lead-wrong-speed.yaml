version: 1
description: A stopped car is first seen at 100 m, and until 90 m the camera says that it moves with us.
duration: 20
emergency: true
cars:
  lead: {speed: 0, appears: 0}
  ego: {speed: 25, gap: 100, headway: {set_speed: 25}}
faults:
  - {device: camera, kind: force, signal: range_rate, value: 0, end: 0.41}
expect:
  - {measure: final_speed, at_most: 0}
  - {measure: final_gap, at_least: 2}
