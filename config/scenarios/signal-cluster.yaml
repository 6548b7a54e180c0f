version: 1
description: Sixteen cars in two lanes make for a green of 12 s.
duration: 50
roadside:
  antennas: [400]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 400, lanes: [0, 1], red: 27, green: 12}]
cars:
  ego: &row
    {count: 8, x: 100, gap: 25.6, speed: 13, headway: {set_speed: 17.9, platoon: {}, signals: {}, control_period: 0.05}}
  left: {<<: *row, lane: 1}
expect:
  - {measure: cars_through, end: 42, at_least: 15, beside: acc}
