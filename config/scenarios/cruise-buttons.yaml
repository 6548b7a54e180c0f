version: 1
description: The driver sets 36 km/h, holds RESUME up to the limit of 45, brakes, and resumes.
duration: 22
cars:
  ego:
    speed: 10
    engaged: false
    headway: {set_speed: 45 km/h, cruise_buttons: true}
    driver:
      - {at: 0.5, does: set}
      - {at: 2, does: resume, seconds: 3}
      - {at: 10, does: brake, seconds: 1.5}
      - {at: 13, does: resume}
expect:
  - {measure: max_speed, end: 2, at_most: 10.3}
  - {measure: min_speed, start: 9, end: 10, at_least: 12}
  - {measure: min_speed, start: 10, at_most: 10}
  - {measure: final_speed, at_least: 12}
  - {measure: max_speed, at_most: 13}
