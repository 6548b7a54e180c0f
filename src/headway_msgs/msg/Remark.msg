# A marker that the engineer has dropped into the recording.
std_msgs/Header header
string text
