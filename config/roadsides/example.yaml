version: 1
route: oval  # the same as the cars have
speed_limit: 50 km/h
signals:
  - {stop_line: 150, red: 25, green: 20}
devices:
  # Its radio's addresses go here. These reach only this computer.
  radio: {listen: "127.0.0.1:5400", peers: ["127.0.0.1:5398"]}
