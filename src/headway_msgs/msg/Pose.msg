# Where the centre of our car is. The frame is map: east and north of the route's start, or of the first fix.
std_msgs/Header header
float64 utc              # s of the UTC day
float64 latitude         # deg
float64 longitude        # deg
float64 height           # m above the WGS 84 ellipsoid
float64 x                # m east
float64 y                # m north
float64 heading          # rad anticlockwise from east; NaN until known
float64 speed            # m/s
float64 acceleration     # m/s^2
float64 yaw_rate         # rad/s
float64 position_sigma   # m, one standard deviation
float64 heading_sigma    # rad, one standard deviation
float64 route_distance   # m along the route; NaN off it
float64 route_offset     # m left of the route; NaN off it
Polyline[<=1] path       # the route around us, shifted to pass through our car
uint8 gear               # as in Chassis; in reverse, the car moves against its heading
