# ROS matches topics by the type's name, so /tf needs a package of just this name. It is built only beside the ROS wheels.
cmake_minimum_required(VERSION 3.20)
project(tf2_msgs)

include(../../src/headway_msgs/cmake/ros_wheels.cmake)
headway_find_ros_wheels()

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
headway_drop_missing_include_directories()

rosidl_generate_interfaces(${PROJECT_NAME} msg/TFMessage.msg DEPENDENCIES geometry_msgs)

ament_package()
