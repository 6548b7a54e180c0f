# Copy this, name your own ports, and run `headway up FILE`. docs/reference.md lists every key.
version: 1
vehicle: i30
controller: predictive
set_speed: 50 km/h
gap: {time_gap: 1.5, standstill: 5}
# route: my-track.csv
mounts: {camera: 0.0, lidar: 0.0, antenna_x: 0.0, antenna_y: 0.0}
devices:
  chassis: {interface: socketcan, channel: can0}
  camera: {interface: socketcan, channel: can1}
  pedals: {interface: socketcan, channel: can2}
  lidar: {interface: socketcan, channel: can3}
  gnss: {port: /dev/ttyUSB0, baud: 115200}
  radio:
    listen: 127.0.0.1:5398   # this computer's address on the radio's network
    peers: [127.0.0.1:1516]  # the radio's
