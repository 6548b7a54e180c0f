version: 1
description: A unit sees traffic crawl at a bottleneck, and slows a car that is still 1,500 m from it.
duration: 45
roadside: {antennas: [300, 900, 1500], bottleneck: 1500}
cars:
  queue: {count: 25, x: 1600, speed: 10, time_gap: 2}
  ego: {x: 0, speed: 29, headway: {set_speed: 29, harmonization: {}}}
expect:
  - {measure: final_speed, at_least: 15, at_most: 20}
  - {measure: max_deceleration, at_most: 0.6, field_miss: "the first seconds rest on a file that the car does not match"}
  - {measure: max_speed, at_most: 29.1}
