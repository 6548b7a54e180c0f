version: 1
description: The sixteen cars of signal-cluster until all are 100 m past the line, against each on its own.
duration: 90
roadside:
  antennas: [400]
  reach: 400
  speed_limit: 17.9
  signals: [{stop_line: 400, lanes: [0, 1], red: 27, green: 12}]
cars:
  ego: &row
    {count: 8, x: 100, gap: 25.6, speed: 13, headway: {set_speed: 17.9, platoon: {}, signals: {}, control_period: 0.05}}
  left: {<<: *row, lane: 1}
baselines:
  alone:
    ego.headway: &alone {set_speed: 17.9, controller: acc, signals: {cooperates: false}, control_period: 0.05}
    left.headway: *alone
expect:
  - {measure: energy, car: "*", summed: true, to_x: 500, saving_over: alone, paper: 11 %}
