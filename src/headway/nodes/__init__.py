"""The live runner: rclpy nodes, device ports and their supervisor. Nothing else imports ROS."""
