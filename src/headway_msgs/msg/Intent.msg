# What we are about to do, for the cars behind.
# Plans are float32: an empty float64[] is padded in a way that some readers of bags refuse.
std_msgs/Header header
float64 demand   # m/s^2 that our command asks for
float32[] plan   # m/s gained by 0.5, 1, 1.5, 2, 3, 4, 5.5 and 7 s from now; empty if the law makes no plan
