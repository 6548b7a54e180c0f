# What a drive-by-wire kit is to do, after the guard and the gate. Follow one of speed, acceleration and the pedals.
# Let go of the car whenever `active` is false, and whenever the newest command is 0.15 s old.
float64 LIFETIME=0.15

std_msgs/Header header
bool active            # Headway has the pedals
float64 speed          # m/s for a speed loop with the vehicle file's response; below zero asks for hard braking
float64 acceleration   # m/s^2 along the road
float64 throttle       # 0 to 1
float64 brake          # 0 to 1; never together with the throttle
bool holding           # the car is to stand still, on the brake
uint8 counter          # one more each command; KitStatus echoes it
# The rest is for the driver's display and buzzer.
uint8 state            # as in ActuatorStatus
uint8 guard            # likewise
uint8 alert            # likewise
string mode            # as in SpeedCommand
uint8 prompt           # likewise
