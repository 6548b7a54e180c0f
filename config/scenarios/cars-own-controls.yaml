version: 1
description: The factory cruise control or the parking brake comes on. Headway hands over, and will not engage again until it is off.
vary: {control: [factory_cruise, parking_brake]}
duration: 6
cars:
  ego:
    speed: 15
    headway: {set_speed: 20}
    driver: [{at: 1, does: $control, seconds: 3}, {at: 2, does: cancel}, {at: 3, does: set}, {at: 5, does: set}]
expect:
  - {measure: state_share, of: handover, start: 1.1, end: 2, at_least: 1}
  - {measure: alert_share, of: take_over, start: 1.1, end: 2, at_least: 1}
  - {measure: max_throttle, start: 1.1, end: 5, at_most: 0}
  - {measure: state_share, of: "off", start: 2.1, end: 4, at_least: 1}
  - {measure: state_share, of: engaged, start: 5.1, at_least: 1}
