# The driver has let go of the GAP button.
std_msgs/Header header
bool held   # it was down for a second or more
