# What pip builds: the messages, and the data files that an installed Headway looks for.
cmake_minimum_required(VERSION 3.20)
project(headway_wheel LANGUAGES C CXX)

set(BUILD_TESTING OFF CACHE BOOL "")
add_subdirectory(../src/headway_msgs headway_msgs)
install(DIRECTORY ../config ../hardware ../launch DESTINATION share/headway)
