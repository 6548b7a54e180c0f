# A car whose devices all have ROS drivers already. docs/ros.md explains each topic.
version: 1
vehicle: i30            # make a file for your own car: docs/calibration.md
set_speed: 50 km/h
cruise_buttons: true
shadow: true            # nothing is sent to the kit until you take this out
devices:
  chassis:
    topics: {/vehicle/twist: geometry_msgs/TwistStamped, /imu/data: sensor_msgs/Imu}
  camera:
    topics: {/perception/objects: headway_msgs/Detections}
  lidar:
    topics: {/velodyne_points: sensor_msgs/PointCloud2}
  gnss:
    topics: {/fix: sensor_msgs/NavSatFix}
  pedals:
    topics: {kit/status: headway_msgs/KitStatus}
    send: kit/command
