"""Headway: an onboard ROS 2 stack for cooperative speed control."""
