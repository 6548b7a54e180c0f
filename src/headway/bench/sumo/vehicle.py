"""Any vehicle in SUMO, as of the last step for which it was read."""

from dataclasses import dataclass

from headway.bench.sumo.car import HeadwayCar
from headway.messages import Neighbour

RADIO_RANGE = 300.0  # m


@dataclass(slots=True, eq=False)
class Vehicle:
    name: str
    number: int  # its id to our cars
    length: float
    entered: float
    broadcasts: bool
    own: HeadwayCar | None = None
    stamp: float = -1.0
    speed: float = 0.0
    acceleration: float = 0.0
    heard: Neighbour | None = None
    # Only of our own cars.
    lane: str = ""
    min_gap: float = 0.0
    engaged: bool = False
    lead: "Vehicle | None" = None
    gap: float = 0.0
    # Only near a ramp.
    along: float = 0.0
    lane_number: int = 0
