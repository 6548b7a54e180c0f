version: 1
description: Euro NCAP car-to-car rear, braking, as of 2023 (50 km/h) and 2026 (a gap of 1 s).
# Ego is set to keep the test's gap, or the shortest that Headway allows, and the lead brakes at once.
vary:
  - {speed: 50 km/h, gap: 12, rate: [2, 6], time_gap: 1.1, standstill: 2}
  - {speed: 50 km/h, gap: 40, rate: [2, 6], time_gap: 2.52, standstill: 5}
  - {speed: 30 km/h, gap: 8.33, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 40 km/h, gap: 11.11, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 50 km/h, gap: 13.89, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 60 km/h, gap: 16.67, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 70 km/h, gap: 19.44, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 80 km/h, gap: 22.22, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 90 km/h, gap: 25, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 100 km/h, gap: 27.78, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 110 km/h, gap: 30.56, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 120 km/h, gap: 33.33, rate: 4, time_gap: 1.1, standstill: 2}
  - {speed: 130 km/h, gap: 36.11, rate: 4, time_gap: 1.1, standstill: 2}
duration: 14
emergency: true
clearance: no-contact
danger: 0
cars:
  lead: {speed: $speed, moves: [{at: 0, speed: 2 km/h, rate: $rate}]}
  ego:
    gap: $gap
    headway: {set_speed: $speed, gap: {time_gap: $time_gap, standstill: $standstill}}
