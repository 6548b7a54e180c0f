"""The web page for the engineer in the passenger seat. It imports no ROS."""
