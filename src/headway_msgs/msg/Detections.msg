# One camera image, or one scan of a lidar or a radar. The stamp is the time at which it was true.
std_msgs/Header header
Detection[] objects
float64 lane_curvature   # 1/m, left positive; NaN without good lane markings
float64 lane_heading     # rad of the markings at the centre of our car, left positive; NaN if not sent
float64 lane_reach       # m ahead of the centre of our car to which they were seen; NaN if not sent
bool blind               # the camera says that it cannot see, so an empty list means nothing
bool close_car           # the camera says that a car is within a few metres
bool night               # the camera says that it is dark, when it sees standing cars late
