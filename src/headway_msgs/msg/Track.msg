# One tracked object, measured along and across our path.
uint32 id
float64 gap             # m from our front bumper to its rear; negative beside and behind us
float64 offset          # m left of our path
float64 speed           # m/s over the ground
float64 acceleration    # m/s^2
float64 lateral_speed   # m/s, left positive
float64 length          # m; NaN unless the lidar has measured it
