# The controller's wish, before the guard and the gate.
std_msgs/Header header
float64 speed            # m/s; below zero asks for hard braking
string mode
float64 time_gap         # s, of the plan
float64 standstill       # m, of the plan
bool lead_braking_hard   # the lead says so on the radio, and our sensors vouch for that sender
