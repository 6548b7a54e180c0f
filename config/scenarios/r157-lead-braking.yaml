version: 1
description: UN R157. The lead brakes to rest from each of the regulation's shortest following distances.
# Ego is set to keep the test's gap, or the shortest that Headway allows, and the lead brakes at once.
vary:
  - {speed: 7.2 km/h, gap: 2, rate: 6, time_gap: 1.1, standstill: 2}
  - {speed: 10 km/h, gap: 3.06, rate: 6, time_gap: 1.1, standstill: 2}
  - {speed: 20 km/h, gap: 6.67, rate: 6, time_gap: 1.1, standstill: 2}
  - {speed: 30 km/h, gap: 10.83, rate: 6, time_gap: 1.1, standstill: 2}
  - {speed: 40 km/h, gap: 15.56, rate: 6, time_gap: 1.1, standstill: 3.34}
  - {speed: 50 km/h, gap: 20.83, rate: 6, time_gap: 1.14, standstill: 5}
  - {speed: 60 km/h, gap: 26.67, rate: 6, time_gap: 1.3, standstill: 5}
  - {speed: 60 km/h, gap: 33.33, rate: 9.81, time_gap: 1.7, standstill: 5}
duration: 10
emergency: true
clearance: no-contact
danger: 0
cars:
  lead: {speed: $speed, moves: [{at: 0, speed: 0, rate: $rate}]}
  ego:
    gap: $gap
    headway: {set_speed: $speed, gap: {time_gap: $time_gap, standstill: $standstill}}
