services:
  headway:
    image: headway
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [headway, up, /etc/headway/car.yaml, --record, /runs/drives]
    init: true
    cap_add: [SYS_NICE]  # or the stack could not raise its priority
    network_mode: host  # SocketCAN buses are network interfaces
    ipc: host  # so that tools on the host can share memory with the nodes
    device_cgroup_rules: ["c 188:* rw", "c 166:* rw"]  # USB serial ports, and no other device
    volumes:
      - ${HEADWAY_CAR:?set HEADWAY_CAR to the full path of a configuration}:/etc/headway/car.yaml:ro
      - /dev:/dev
      - ../runs:/runs
    restart: on-failure
    stop_grace_period: 10s
