# Hyundai Veloster (JS, 2019-20); the first generation has another bus layout.
# Only the bus layout, size and mass are its own. The dynamics are the i30's until you measure yours.
version: 1
chassis: veloster
length: 4.24
width: 1.8
response: {delay: 0.5, damping: 1.6, inertia: 0.8}
powertrain:
  mass: 1460
  power: 90000
  max_braking: 8.0
  dead_time: 0.3
  engine_lag: 0.4
  brake_lag: 0.25
