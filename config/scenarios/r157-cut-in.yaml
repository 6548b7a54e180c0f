version: 1
description: UN R157. A slower car cuts in, from the nearest distance at which the regulation forbids a collision.
# Distances step by 10 m. Above 1.6 m/s sideways the car is in our lane before the 0.72 s that R157 grants.
vary:
  - {speed: 60 km/h, other: 40 km/h, gap: 30, sideways: 2}  # ASAM's own avoidable case
  - {speed: 60 km/h, other: 50 km/h, gap: 10, sideways: [0.5, 1, 1.5]}
  - {speed: 60 km/h, other: 40 km/h, gap: 20, sideways: [0.5, 1]}
  - {speed: 60 km/h, other: 40 km/h, gap: 10, sideways: 1.5}
  - {speed: 60 km/h, other: 30 km/h, gap: 30, sideways: 0.5}
  - {speed: 60 km/h, other: 30 km/h, gap: 20, sideways: [1, 1.5]}
  - {speed: 60 km/h, other: 20 km/h, gap: 40, sideways: 0.5}
  - {speed: 60 km/h, other: 20 km/h, gap: 30, sideways: [1, 1.5]}
  - {speed: 60 km/h, other: 10 km/h, gap: 60, sideways: 0.5}
  - {speed: 60 km/h, other: 10 km/h, gap: 40, sideways: [1, 1.5]}
  - {speed: 30 km/h, other: 20 km/h, gap: 10, sideways: [0.5, 1, 1.5]}
  - {speed: 30 km/h, other: 10 km/h, gap: 20, sideways: [0.5, 1]}
  - {speed: 30 km/h, other: 10 km/h, gap: 10, sideways: 1.5}
duration: 9
emergency: true
clearance: no-contact
danger: 0
cars:
  other: {speed: $other, lane: 1, moves: [{at: 0, lane: 0, sideways: $sideways}]}
  ego: {speed: $speed, gap: $gap, headway: {set_speed: $speed}}
