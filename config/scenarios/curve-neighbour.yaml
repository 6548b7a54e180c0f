version: 1
description: On a 250 m curve we pass a slower car in the next lane, and keep our own lead.
vary:
  - {curvature: 0.004, lane: [1, -1], markings: true, mapped: false}
  - {curvature: -0.004, lane: [1, -1], markings: false, mapped: [true, false]}
duration: 14
road: {curvature: $curvature, markings: $markings, mapped: $mapped}
cars:
  slow: {speed: 12, lane: $lane}
  lead: {speed: 20, gap: 40}
  ego: {headway: {}}
expect:
  - {measure: speed_loss, at_most: 0.5, field_miss: "a camera that reads short or long keeps another gap"}
  - {measure: mode_share, of: acc, at_least: 1}
  - {measure: max_speed, at_most: 21}  # a second without the lead gains more; noise gains half
