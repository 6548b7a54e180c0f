# What our own sensors see.
std_msgs/Header header
Track[] tracks
Track[<=1] lead         # the nearest track ahead in our path
Polyline path           # the path along which the tracks are measured
float64 own_speed       # m/s
float64 grade           # rise over run, where we are
bool camera_alive       # false: an empty road ahead means nothing
float64 blind_for       # s for which the camera has said that it cannot see; NaN while it can
bool close_car          # the camera says that a car is within a few metres
bool night              # the camera says that it is dark
bool lead_lost          # a lead vanished in plain view, and is carried on at its last motion
bool lead_out_of_view   # a lead left the picture in a bend, and is carried on
float64 camera_yaw      # rad by which the camera still reads left, after mounts.camera_yaw; NaN until known
