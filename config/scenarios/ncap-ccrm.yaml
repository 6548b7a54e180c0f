version: 1
description: Euro NCAP car-to-car rear, moving. The slower target appears 4 s before impact.
vary:
  - offset: 0
    target: 20 km/h
    speed: [30 km/h, 35 km/h, 40 km/h, 45 km/h, 50 km/h, 55 km/h, 60 km/h, 65 km/h, 70 km/h, 75 km/h, 80 km/h]
  - {offset: [-0.9, -0.45, 0.45, 0.9], target: 20 km/h, speed: 80 km/h}
  - {offset: 0, target: 30 km/h, speed: 90 km/h}
  - {offset: 0, target: 40 km/h, speed: 100 km/h}
  - {offset: 0, target: 50 km/h, speed: 110 km/h}
  - {offset: 0, target: 60 km/h, speed: 120 km/h}
  - {offset: 0, target: 70 km/h, speed: 130 km/h}
duration: 10
emergency: true
clearance: no-contact
danger: 0
cars:
  lead: {speed: $target, offset: $offset, appears: 0}
  ego: {speed: $speed, time_to_collision: 4, headway: {set_speed: $speed}}
