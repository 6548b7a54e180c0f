# What the engineer has chosen on the console. It is repeated until a plan shows it.
std_msgs/Header header
float64 set_speed   # m/s
float64 time_gap    # s, of the unaided gap
string law          # taken up only while the driver drives
