# For a closed track only: with this file, SET makes the car speed up and brake hard by itself.
# Read docs/calibration.md, state your own length, and run `headway up FILE --record DIR`.
version: 1
vehicle: i30
set_speed: 60 km/h
cruise_buttons: true
calibration:
  length: 300         # m of straight, clear track ahead of where you press SET
  top_speed: 60 km/h
mounts: {camera: 0.0, camera_yaw: 0.0}
devices:
  chassis: {interface: socketcan, channel: can_chassis}
  camera: {interface: socketcan, channel: can_camera}
  pedals: {interface: socketcan, channel: can_pedals}
