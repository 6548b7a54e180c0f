# Hyundai i30 (PD). `response` is the model that Lee, Lee, Chen, Park and Shim identified on this car.
# `powertrain` is assumed, not measured: check it on a closed track before you trust it.
version: 1
chassis: i30
length: 4.4
width: 1.8
response: {delay: 0.5, damping: 1.6, inertia: 0.8}
powertrain:
  mass: 1400
  power: 90000
  max_braking: 8.0
  dead_time: 0.3
  engine_lag: 0.4
  brake_lag: 0.25
