# The car's own motion and the driver's controls.
uint8 GEAR_UNKNOWN=0
uint8 GEAR_PARK=1
uint8 GEAR_REVERSE=2
uint8 GEAR_NEUTRAL=3
uint8 GEAR_DRIVE=4
uint8 BUTTON_NONE=0
uint8 BUTTON_RESUME=1
uint8 BUTTON_SET=2
uint8 BUTTON_GAP=3
uint8 BUTTON_CANCEL=4

std_msgs/Header header
float64 speed                # m/s, never negative: the wheel sensors give no direction
float64 acceleration         # m/s^2, gravity removed
float64 slope_acceleration   # m/s^2 that the slope takes away; positive uphill
float64 yaw_rate             # rad/s, left positive
uint8 gear
uint8 button                 # the cruise button that is down
bool brake_pressed           # by the driver or by the pedal unit
bool accelerator_pressed     # likewise
bool factory_cruise          # the car's own cruise control is switched on
bool parking_brake
float64 acceleration_lag     # s by which `acceleration` trails the car; long without an accelerometer
