version: 1
description: The wire to the pedal unit is broken one way, so its status comes but no command arrives. Headway stays off when SET is pressed.
duration: 6
cars:
  ego: {speed: 20, engaged: false, driver: [{at: 1, does: set}], headway: {}}
faults:
  - {device: pedals, kind: mute}
expect:
  - {measure: state_share, of: engaged, at_most: 0}
  - {measure: state_share, of: "off", at_least: 1}
