# The connected car whose messages feed the law.
uint32 id
uint8 cars_between     # unconnected cars between us; 0 if it is the lead
float64 gap            # m from our front bumper to its rear
float64 speed          # m/s
float64 acceleration   # m/s^2
bool hard_braking
float64 demand         # m/s^2, as in Intent; NaN if it does not say
float32[] plan         # as in Intent
float64 leader_error   # m of spare room to the platoon's leader; NaN unless one is heard beyond this car
float64 leader_speed   # m/s
