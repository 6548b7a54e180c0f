version: 1
description: The brake pedal, the cancel button and the gear lever each end it, until the driver engages again.
vary: {action: [brake, cancel, neutral]}
duration: 7
cars:
  ego:
    speed: 15
    headway: {set_speed: 20}
    driver: [{at: 2, does: $action}, {at: 3, does: drive}, {at: 5, does: resume}]
expect:
  - {measure: state_share, of: engaged, end: 2, at_least: 1}
  - {measure: max_throttle, start: 2.3, end: 5, at_most: 0}
  - {measure: state_share, of: engaged, start: 5.1, at_least: 1}
