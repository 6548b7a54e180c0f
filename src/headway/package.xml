<?xml version="1.0"?>
<package format="3">
  <name>headway</name>
  <version>0.1.0</version>
  <description>Onboard ROS 2 stack for cooperative speed control</description>
  <maintainer email="maintainers@headway.invalid">Headway maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>ament_cmake_python</buildtool_depend>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>headway_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>util-linux</exec_depend>  <!-- setpriv, for the launch files -->
  <exec_depend>visualization_msgs</exec_depend>

  <!-- pyproject.toml gives the least versions, which rosdep does not check. It also names the libraries
       that have no rosdep key: dpkt, mcap, osqp, polars, velodyne-decoder. -->
  <exec_depend>python-crccheck-pip</exec_depend>
  <exec_depend>python3-aiohttp</exec_depend>
  <exec_depend>python3-can</exec_depend>
  <exec_depend>python3-cantools-pip</exec_depend>
  <exec_depend>python3-gpxpy</exec_depend>
  <exec_depend>python3-jinja2</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-psutil</exec_depend>
  <exec_depend>python3-pydantic</exec_depend>
  <exec_depend>python3-pymap3d</exec_depend>
  <exec_depend>python3-pynmeagps-pip</exec_depend>
  <exec_depend>python3-pyubx2-pip</exec_depend>
  <exec_depend>python3-rich</exec_depend>
  <exec_depend>python3-rosbags-pip</exec_depend>
  <exec_depend>python3-ruamel.yaml</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-serial</exec_depend>
  <exec_depend>python3-typer</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
