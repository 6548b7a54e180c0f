"""rosbag2: recording, reading and playing."""

FORMAT_VERSION = 1
CONFIG_TOPIC = "config"
"""A std_msgs/String of JSON at the start of each file: `version`, and the `config` without its devices."""
