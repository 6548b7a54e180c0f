# Copy this, name your own ports, and run `headway up FILE`. docs/reference.md lists every key.
# The port names are those that hardware/99-headway.rules gives.
version: 1
vehicle: i30
controller: predictive
set_speed: 50 km/h    # the most that the buttons can ask
cruise_buttons: true  # SET takes the present speed; docs/console.md has the rest
gap: {time_gap: 1.5, standstill: 5}
# route: my-track.csv
mounts: {camera: 0.0, camera_yaw: 0.0, lidar: 0.0, radar: 0.0, antenna_x: 0.0, antenna_y: 0.0}
devices:
  chassis: {interface: socketcan, channel: can_chassis}
  camera: {interface: socketcan, channel: can_camera}
  pedals: {interface: socketcan, channel: can_pedals}
  lidar: {interface: socketcan, channel: can_lidar}
  radar: {interface: socketcan, channel: can_radar}  # docs/devices.md shows how to map a maker's list
  gnss: {port: /dev/headway-gnss, baud: 115200}
  radio:
    listen: 127.0.0.1:5398   # this computer's address on the radio's network
    peers: [127.0.0.1:1516]  # the radio's
