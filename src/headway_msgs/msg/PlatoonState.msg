# Our own beacon.
std_msgs/Header header
Beacon beacon
