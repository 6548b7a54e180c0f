# What pip builds: the messages, and the data files that an installed Headway looks for.
cmake_minimum_required(VERSION 3.20)
project(headway_wheel LANGUAGES C CXX)

set(BUILD_TESTING OFF CACHE BOOL "")
add_subdirectory(../src/headway_msgs headway_msgs)
add_subdirectory(tf2_msgs)
# Much of the time goes on the same C++ headers for each message. The other sources cannot be joined.
foreach(kind c cpp fastrtps_c fastrtps_cpp)
  set_target_properties(headway_msgs__rosidl_typesupport_${kind} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endforeach()
install(DIRECTORY ../config ../hardware ../launch DESTINATION share/headway)

# The entry in the ament index, by which `ros2 launch` and `ros2 run` find the package.
file(TOUCH "${CMAKE_CURRENT_BINARY_DIR}/marker")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/marker"
        DESTINATION share/ament_index/resource_index/packages RENAME headway)
install(FILES ../src/headway/package.xml DESTINATION share/headway)
install(PROGRAMS headway DESTINATION lib/headway)
