"""Gazebo as a bench: its physics moves ego, and its renderer is the lidar."""
