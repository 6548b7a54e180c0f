version: 1
description: The pedals give double what the vehicle file says, in a quarter of the time, and the ride must stay smooth.
duration: 60
cars:
  lead:
    speed: 12
    moves: [{at: 3, speed: 6, rate: 1.2}, {at: 12, speed: 13}, {at: 24, speed: 0, rate: 1.2}, {at: 41, speed: 10, rate: 1.2}]
  ego: {actual: {brake_gain: 2, throttle_gain: 2, lag: 0.25}, headway: {}}
expect:
  - {measure: jerk_rms, start: 20, at_most: 2}
