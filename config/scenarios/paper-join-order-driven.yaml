version: 1
description: >-
  Eight cars at 45 mph join one by one, each at the place that is cheapest for its exit, and leave in the order 3, 7, 1, 5, 8, 2.
  The baseline always joins at the rear.
duration: 560
# Each guest comes up in lane 2, and moves in beside the middle of the cars before it when its turn comes.
# Each leaves for a lane of its own. The last two stay, since neither could leave a gap.
cars:
  car1:
    x: 1000
    speed: 45 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 3}}
    moves: [{at: 450, lane: 2, sideways: 1.2}]
  car2:
    x: 1000
    lane: 1
    engaged: false
    speed: 45 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 6}}
    driver: [{at: 3, does: set}, {at: 5, does: gap}]
    moves: [{at: 525, lane: -1, sideways: 1.2}]
  car3:
    x: 902
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 1}}
    driver: [{at: 43, does: set}, {at: 45, does: gap}]
    moves: [{at: 37, speed: 45 mph, rate: 0.5, lane: 1}, {at: 400, lane: 3, sideways: 1.2}]
  ego:
    x: 790
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 8}}
    driver: [{at: 88, does: set}, {at: 90, does: gap}]
    moves: [{at: 82, speed: 45 mph, rate: 0.5, lane: 1}]
  car5:
    x: 668
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 4}}
    driver: [{at: 138, does: set}, {at: 140, does: gap}]
    moves: [{at: 132, speed: 45 mph, rate: 0.5, lane: 1}, {at: 475, lane: -2, sideways: 1.2}]
  car6:
    x: 534
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 7}}
    driver: [{at: 193, does: set}, {at: 195, does: gap}]
    moves: [{at: 187, speed: 45 mph, rate: 0.5, lane: 1}]
  car7:
    x: 389
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 2}}
    driver: [{at: 253, does: set}, {at: 255, does: gap}]
    moves: [{at: 247, speed: 45 mph, rate: 0.5, lane: 1}, {at: 425, lane: -3, sideways: 1.2}]
  car8:
    x: 233
    lane: 2
    engaged: false
    speed: 50 mph
    headway: {set_speed: 45 mph, platoon: {join_at: cheapest, exit: 5}}
    driver: [{at: 318, does: set}, {at: 320, does: gap}]
    moves: [{at: 312, speed: 45 mph, rate: 0.5, lane: 1}, {at: 500, lane: 1, sideways: 1.2}]
baselines:
  rear:
    car2.headway.platoon.join_at: rear
    car3.headway.platoon.join_at: rear
    ego.headway.platoon.join_at: rear
    car5.headway.platoon.join_at: rear
    car6.headway.platoon.join_at: rear
    car7.headway.platoon.join_at: rear
    car8.headway.platoon.join_at: rear
expect:
  - {measure: energy, car: "*", summed: true, over: 11000, saving_over: rear, paper: 1.6 %}
