services:
  # The bench and the stack in one container, on pseudo-terminals.
  bench:
    image: headway
    build: {context: .., dockerfile: docker/Dockerfile}
    command: [ros2, launch, headway, bench.launch.py, "scenario:=${SCENARIO:-hard-brake}", "out:=/runs/hil"]
    init: true
    # The console listens on loopback, which is then the host's own. No port is opened to the network.
    network_mode: host
    ipc: host  # so that tools on the host can share memory with the nodes
    stop_signal: SIGINT  # on which `ros2 launch` waits for the stack to close its bag
    volumes:
      - ../runs:/runs

  # The bench alone, on this computer's real ports, for a stack on another.
  wired:
    image: headway
    build: {context: .., dockerfile: docker/Dockerfile}
    profiles: [wired]
    command: [headway, hil, "${SCENARIO:-hard-brake}", --ports, /etc/headway/ports.yaml, --out, /runs/hil]
    init: true
    network_mode: host
    device_cgroup_rules: ["c 188:* rw", "c 166:* rw"]
    volumes:
      - ${HEADWAY_PORTS:-../hardware/bench-ports.yaml}:/etc/headway/ports.yaml:ro
      - /dev:/dev
      - ../runs:/runs
