# The connected car whose messages feed the law.
uint32 id
uint8 cars_between     # unconnected cars between us; 0 if it is the lead
float64 gap            # m from our front bumper to its rear
float64 speed          # m/s
float64 acceleration   # m/s^2
bool hard_braking
