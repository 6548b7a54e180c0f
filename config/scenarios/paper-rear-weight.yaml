version: 1
description: Six cars move off from rest on the switching law, with three weights for the gap behind, against one-way CACC.
vary: {weight: [0, 0.3, 1]}
duration: 50
cars:
  leader: {speed: 0, connected: true, moves: [{at: 2, speed: 15, rate: 1}, {at: 26, speed: 10, rate: 1}, {at: 35, speed: 15, rate: 1}]}
  ego: {count: 5, headway: {controller: switching, switching: {rear_weight: $weight}, platoon: {}, control_period: 0.05}}
baselines:
  one-way: {controller: cacc}
expect:
  - {measure: total_amplification, car: ego5, paper: lowest at a weight of 0.3}
  - {measure: total_amplification, car: ego5, saving_over: one-way, paper: above 0 at every weight}
