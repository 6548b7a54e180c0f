version: 1
description: The driver presses SET at 10 m/s in a car whose buttons may ask for 30. It keeps the speed that it has.
duration: 16
cars:
  ego: {speed: 10, engaged: false, headway: {set_speed: 30, cruise_buttons: true}, driver: [{at: 1, does: set}]}
expect:
  - {measure: state_share, of: engaged, start: 2, at_least: 1}
  - {measure: max_speed, at_most: 10.8}
  - {measure: min_speed, at_least: 9.2}
