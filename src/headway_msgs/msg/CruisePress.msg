# SET or RESUME has gone down, or is still held. Published only with `cruise_buttons`.
uint8 BUTTON_RESUME=1
uint8 BUTTON_SET=2

std_msgs/Header header
uint8 button
bool held       # it has stayed down since the last such message
float64 speed   # m/s, our own at that moment
