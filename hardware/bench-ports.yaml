# The bench computer's ends of the wires, for `headway hil SCENARIO --ports FILE`.
# Give the stack `listen_only: false` for its chassis bus (or LISTEN_ONLY=off), or nobody will acknowledge the bench.
version: 1
devices:
  chassis: {channel: can0}
  camera: {channel: can1}
  pedals: {channel: can2}
  lidar: {channel: can3}
  radar: {channel: can4}
  gnss: {port: /dev/ttyUSB0, baud: 115200}  # through a null-modem cable
  radio:
    listen: 127.0.0.1:1516   # this computer's address; the stack has it under `peers`
    peers: [127.0.0.1:5398]  # the stack's `listen`
