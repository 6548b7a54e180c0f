version: 1
description: Our commands stop arriving for a second while Headway drives. That is a fault, which lasts until the driver brakes.
vary: {oscc: [null, {watchdog_fitted: true}]}
duration: 5
cars:
  ego:
    speed: 15
    headway: {set_speed: 20, oscc: $oscc}
    driver: [{at: 3, does: brake}, {at: 4, does: set}]
faults:
  - {device: pedals, kind: mute, start: 1, end: 2}
expect:
  - {measure: state_share, of: engaged, end: 1, at_least: 1}
  - {measure: max_throttle, start: 1.4, end: 3.9, at_most: 0}
  - {measure: state_share, of: fault, start: 1.7, end: 2.9, at_least: 1}
  - {measure: alert_share, of: fault, start: 1.7, end: 2.9, at_least: 1}
  - {measure: state_share, of: engaged, start: 4.1, at_least: 1}
