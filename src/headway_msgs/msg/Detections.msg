# One camera image or one lidar scan.
std_msgs/Header header
Detection[] objects
float64 lane_curvature   # 1/m, left positive; NaN without good lane markings
