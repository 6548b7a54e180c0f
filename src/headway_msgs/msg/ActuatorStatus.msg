# What reaches the pedals, and why.
uint8 STATE_OFF=0
uint8 STATE_READY=1
uint8 STATE_ENGAGED=2
uint8 STATE_OVERRIDDEN=3
uint8 STATE_HANDOVER=4
uint8 STATE_FAULT=5
uint8 GUARD_CLEAR=0
uint8 GUARD_TRIMMING=1
uint8 GUARD_EMERGENCY=2
uint8 ALERT_NONE=0
uint8 ALERT_FAULT=1
uint8 ALERT_TAKE_OVER=2
uint8 ALERT_COLLISION=3

std_msgs/Header header
uint8 state
string reason
uint8 guard
uint8 alert
bool holding            # at a standstill, on the brake
float64 speed_command   # m/s, after the guard and the gate
float64 throttle        # 0 to 1
float64 brake           # 0 to 1
float64 throttle_gain   # what the throttle is measured to give, over what the vehicle file says
float64 brake_gain      # the same for the brakes
float64 brake_share     # share of the vehicle file's max_braking that guard and gap count on; at most 1
