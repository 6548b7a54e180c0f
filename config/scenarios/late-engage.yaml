version: 1
description: After a minute of manual driving well under the set speed, on a hill, the driver engages.
duration: 70
road: {grade: 0.04}
cars:
  ego:
    speed: 10
    headway: {set_speed: 25}
    engaged: false
    moves: [{at: 10, speed: 20}, {at: 40, speed: 15}]
    driver: [{at: 60, does: set}]
expect:
  - {measure: max_throttle, end: 60, at_most: 0}
  - {measure: max_brake, at_most: 0}
  - {measure: state_share, of: engaged, start: 60.1, at_least: 1}
  - {measure: max_jerk, start: 59, at_most: 1.5, field_miss: "each gear shift cuts the drive at once"}
  - {measure: max_speed, at_most: 25.2}
