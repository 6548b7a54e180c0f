# What colcon builds. This folder is both the ROS package and the Python package.
cmake_minimum_required(VERSION 3.20)
project(headway LANGUAGES NONE)

include(../headway_msgs/cmake/ros_wheels.cmake)
headway_find_ros_wheels()

find_package(ament_cmake_core REQUIRED)
find_package(ament_cmake_python REQUIRED)

ament_python_install_package(${PROJECT_NAME} PACKAGE_DIR .)
install(DIRECTORY ../../config ../../hardware ../../launch DESTINATION share/${PROJECT_NAME})

file(CONFIGURE OUTPUT headway CONTENT "#!${Python3_EXECUTABLE}\nfrom headway.cli.main import main\nmain()\n")
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/headway" DESTINATION bin)
install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/headway" DESTINATION lib/${PROJECT_NAME})

ament_package()
