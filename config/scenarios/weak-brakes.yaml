version: 1
description: Ordinary stops reveal brakes with 70 % of the file's force, and then the lead brakes hard.
duration: 105
emergency: true
cars:
  lead:
    speed: 20
    moves:
      - {at: 3, speed: 8, rate: 2}
      - {at: 14, speed: 20, rate: 1.2}
      - {at: 30, speed: 5, rate: 2.5}
      - {at: 42, speed: 25, rate: 1}
      - {at: 90, speed: 0, rate: 6}
  ego: {actual: {brake_gain: 0.7}, headway: {}}
