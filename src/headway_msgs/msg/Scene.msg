# What our own sensors see.
std_msgs/Header header
Track[] tracks
Track[<=1] lead     # the nearest track ahead in our path
Polyline path       # the path along which the tracks are measured
float64 own_speed   # m/s
float64 grade       # rise over run, where we are
bool camera_alive   # false: an empty road ahead means nothing
