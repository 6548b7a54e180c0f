version: 1
description: Euro NCAP car-to-car rear, stationary. The target appears 4 s before impact.
vary:
  - offset: 0
    speed: [10 km/h, 15 km/h, 20 km/h, 25 km/h, 30 km/h, 35 km/h, 40 km/h, 45 km/h, 50 km/h, 55 km/h,
            60 km/h, 65 km/h, 70 km/h, 75 km/h, 80 km/h]
  - {offset: [-0.9, -0.45, 0.45, 0.9], speed: 80 km/h}  # overlaps of 50 and 75 %
duration: 12
emergency: true
clearance: no-contact
danger: 0
cars:
  lead: {speed: 0, offset: $offset, appears: 0}
  ego: {speed: $speed, time_to_collision: 4, headway: {set_speed: $speed}}
