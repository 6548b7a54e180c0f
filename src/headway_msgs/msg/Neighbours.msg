# The nearest senders whose messages are fresh and agree with their own history.
std_msgs/Header header
Neighbour[] cars
uint32 own_id   # the BSM id by which they know us
