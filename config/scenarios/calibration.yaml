version: 1
description: The calibration manoeuvre steps through speeds and pedals on an empty track, and ends at rest.
duration: 190
emergency: true  # its brake steps go beyond ISO 15622 on purpose
cars:
  ego:
    headway:
      calibration: {length: 1500, top_speed: 20}
expect:
  - {measure: track_share, at_most: 1}
  - {measure: max_deceleration, at_least: 4}
  # It has ended by itself, and has not given up, which sounds the alert.
  - {measure: travel, start: 185, at_most: 0.01}
  - {measure: state_share, of: engaged, at_least: 1}
  - {measure: alert_share, of: none, at_least: 1}
