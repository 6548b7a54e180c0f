# What the roadside says that concerns us, and has not expired.
std_msgs/Header header
Signal[<=1] signal
Order[<=1] order
RoadUser[] unheard         # cars on the main line that only its detectors see
Bottleneck[<=1] bottleneck
