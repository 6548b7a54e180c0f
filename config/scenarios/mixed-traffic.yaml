version: 1
description: Dense traffic in one lane, in which a driver now and then starts a wave. Only our cars broadcast.
traffic:
  length: 2000
  speed_limit: 25
  humans: {model: IDM, time_gap: 1.2, acceleration: 1.0, braking: 1.5}  # Treiber's usual values, which amplify waves
  waves: {at: 1500, every: 100, speed: 2, seconds: 5}
  demand: [{main: 1650}]
warm_up: 100
duration: 400
share: 0.5
headway: {controller: predictive}
expect:
  - {measure: caccu_share, share: 0.5, at_least: 0.1}
