# As the cancel button. No message can engage.
std_msgs/Header header
