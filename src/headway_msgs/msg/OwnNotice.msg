# Our own notice; sent only near a merge or a signal.
std_msgs/Header header
Notice notice
