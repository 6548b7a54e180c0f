# A drive-by-wire kit's state and the driver's controls, at 50 Hz. Send it only while the kit itself is heard.
std_msgs/Header header
uint8 echo                # the counter of the last VehicleCommand that was passed to the kit
bool fault                # the kit has let go, or cannot be trusted
bool driver_brake         # a foot, and never the kit's own press
bool driver_accelerator   # likewise
# The rest is read only where no other input of the chassis gives the driver's controls.
uint8 gear                # as in Chassis
uint8 button              # the cruise button that is down, as in Chassis
bool factory_cruise       # the car's own cruise control is switched on
bool parking_brake
