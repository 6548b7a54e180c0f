"""The stages that turn CAN frames into whole states: chassis, camera and lidar."""
