version: 1
description: Made up, not recorded. One wave of slow traffic; with run-up and stop it takes 498 m.
virtual_gap: 17
samples:  # s, then m/s of the front car and of the virtual car
  - [0, 8, 8]
  - [4, 8, 8]
  - [5.5, 8, 9.2]
  - [8, 10, 11]
  - [9.5, 11, 11]
  - [15, 11, 11]
  - [16.5, 11, 9.3]
  - [22, 4.5, 3]
  - [23.5, 3, 3]
  - [28, 3, 3]
  - [29.5, 3, 4.5]
  - [35, 8.5, 10]
  - [36.5, 10, 10]
  - [43, 10, 10]
  - [44.5, 10, 8.5]
  - [47, 7.5, 6]
  - [48.5, 6, 6]
  - [54, 6, 6]
