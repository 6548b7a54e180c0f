version: 1
description: At 45 mph a follower closes from 7.58 s to 0.9 s. Both cars are measured over a mile, on the eco law against consensus.
duration: 81
cars:
  lead: {speed: 45 mph, connected: true}
  ego:
    time_gap: 7.58
    headway: {controller: eco, set_speed: 65 mph, cacc_gap: {time_gap: 0.75, standstill: 3}}  # 0.9 s in all
baselines:
  consensus: {controller: consensus}
expect:
  - {measure: final_spacing_error, at_least: -1.5, at_most: 1.5}
  - {measure: energy, car: "*", summed: true, over: 1609, saving_over: consensus, paper: 1.45 %}
