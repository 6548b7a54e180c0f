# The front car of the two-car test (docs/track.md). Copy it, and name your own ports and addresses.
version: 1
vehicle: veloster
controller: acc  # only for something real that gets in its way
set_speed: 72 km/h
cruise_buttons: true
two_car: {role: front, profile: stop-and-go}
devices:
  chassis: {channel: can_chassis}
  camera: {channel: can_camera}
  pedals: {channel: can_pedals}
  gnss: {port: /dev/headway-gnss}
  radio:
    listen: 127.0.0.1:5399   # this computer's address on the cars' Wi-Fi
    peers: [127.0.0.1:5398]  # the other car's
