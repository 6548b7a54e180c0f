# One tracked object, measured along and across our path.
uint32 id
float64 gap             # m from our front bumper to its rear; negative beside and behind us
float64 offset          # m left of our path
float64 speed           # m/s over the ground; negative if it comes toward us
float64 acceleration    # m/s^2
float64 lateral_speed   # m/s, left positive
float64 length          # m; NaN unless the lidar has measured it
float64 gap_sigma       # m, standard deviation
float64 offset_sigma    # m, the same
float64 speed_sigma     # m/s, the same
bool in_path            # it is in our path, or soon will be; the guard watches it
float64 unseen_for      # s since a sensor last reported it
bool radar_only         # no other sensor has seen it
