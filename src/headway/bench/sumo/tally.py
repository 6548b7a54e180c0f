"""What a traffic run measures."""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO
from xml.etree.ElementTree import iterparse

import numpy as np

from headway.bench.measures.moves import moves_totals
from headway.bench.sumo.fleet import Fleet
from headway.bench.sumo.network import Network
from headway.bench.sumo.smoothness import Smoothness, speed_loss
from headway.bench.trace import COLUMNS
from headway.core.smoothing import Samples

_CELLS = 120  # of the contour, each way at most
_TOWN_CELL = 50.0  # m, on a network whose length is not known
_FORMULA = ("=", "+", "-", "@")  # a spreadsheet would run a name that begins so


@dataclass(frozen=True, slots=True, eq=False)
class Contour:
    """Mean speeds by place and time; NaN where no car was."""

    speeds: Samples
    metres: float  # of a cell
    seconds: float


class Tally:
    def __init__(
        self,
        sumo: Any,
        fleet: Fleet,
        network: Network | None,
        measured: tuple[float, float],
        trace: TextIO | None,
    ) -> None:
        """`measured` is the time that counts, from its start to its end."""
        self._start, end = measured
        self._sumo = sumo
        self._fleet = fleet
        self._lanes = network.lanes if network else None
        self._limit = network.road.speed_limit if network else None
        # A car is sampled once a second, so a cell must be at least as long as it drives in that time.
        self._cell_metres = (
            max(network.road.length / _CELLS, network.road.speed_limit) if network else _TOWN_CELL
        )
        self._cell_seconds = max(math.ceil(end / _CELLS), 2)
        self._cells: dict[tuple[int, int], list[float]] = defaultdict(lambda: [0.0, 0])
        self._speeds: dict[str, list[float]] = defaultdict(list)
        self._energies: dict[str, float] = {}
        self._losses: dict[str, float] = {}  # of speed
        self._smoothness = Smoothness(sumo, fleet)
        self._collided: set[frozenset[str]] = set()
        self.mishaps: Counter[str] = Counter()
        self.waited: dict[str, float] = {}  # before SUMO knew of it
        self._trace = trace and csv.writer(trace, lineterminator="\n")
        if self._trace:
            self._trace.writerow(COLUMNS)

    def note_step(self, now: float) -> None:
        """Counts a step's mishaps and arrivals, at SUMO's time. Call it before the fleet forgets those."""
        simulation = self._sumo.simulation
        ours = self._fleet.ours
        for collision in simulation.getCollisions() if simulation.getCollidingVehiclesNumber() else ():
            if (pair := frozenset((collision.collider, collision.victim))) not in self._collided:
                self._collided.add(pair)
                self.mishaps["collisions" if pair & ours.keys() else "other_collisions"] += 1
                if pair & ours.keys() and not any(self._fleet.answers_for(name, now) for name in pair):
                    self.mishaps["collisions_of_sumos_driver"] += 1
        for name in simulation.getStartingTeleportIDList():
            is_ours = name in ours and not self._fleet.is_merging_by_hand(name)
            self.mishaps["teleports" if is_ours else "other_teleports"] += 1
        for name in simulation.getArrivedIDList():
            speeds = np.array(self._speeds.pop(name, []))
            self._energies[name] = moves_totals(speeds)["energy"]
            self._losses[name] = speed_loss(speeds)

    def sample(self, now: float) -> None:
        """Samples every speed. Call it once a second, as MOVES wants."""
        api = self._sumo.vehicle
        for name in api.getIDList():
            speed = api.getSpeed(name)
            earlier = self._speeds[name]
            if earlier and now > self._start:
                self._smoothness.sample(name, speed, speed - earlier[-1])
            earlier.append(speed)
            x, lane = self._place(name)
            if lane >= 0:
                cell = self._cells[int(x / self._cell_metres), int(now / self._cell_seconds)]
                cell[0] += speed
                cell[1] += 1

    def write_rows(self, now: float) -> None:
        api = self._sumo.vehicle
        for name in api.getIDList() if self._trace else ():
            vehicle = self._fleet.vehicles[name]
            x, lane = self._place(name)
            driven = (
                (f"{vehicle.own.command:.4f}", vehicle.own.mode)
                if vehicle.own and vehicle.engaged
                else ("", "")
            )
            motion = (f"{value:.4f}" for value in (x, api.getSpeed(name), api.getAcceleration(name)))
            text = "'" * name.startswith(_FORMULA) + name
            assert self._trace
            self._trace.writerow((f"{now:.1f}", text, lane, *motion, f"{vehicle.length:.4g}", *driven))

    def trips(self, tripinfo: Path, start: float, duration: float) -> dict[str, float]:
        """Returns the measures of the cars that reached their end in the measured time."""
        delays, energies, losses = [], [], []
        for _, trip in iterparse(tripinfo):
            if trip.tag == "tripinfo" and float(trip.attrib["arrival"]) >= start:
                name = trip.attrib["id"]
                delays.append(
                    max(self._time_lost(trip.attrib), 0.0)
                    + float(trip.attrib["departDelay"])
                    + self.waited.get(name, 0.0)
                )
                energies.append(self._energies[name])
                losses.append(self._losses[name])
        count = len(delays) or math.nan
        return {
            "throughput": 3600 * len(delays) / duration,
            "delay": sum(delays) / count,
            "energy": sum(energies) / count,
            "speed_loss": sum(losses) / count,
            **self._smoothness.measures(),
        }

    def contour(self) -> Contour:
        speeds = np.full(np.max([(0, 0), *self._cells], axis=0) + 1, np.nan)
        for cell, (total, count) in self._cells.items():
            speeds[cell] = total / count
        return Contour(speeds, self._cell_metres, self._cell_seconds)

    def _time_lost(self, trip: Mapping[str, str]) -> float:
        """Returns a trip's delay. SUMO's own figure forgives what GLOSA loses by wanting less speed."""
        if self._limit is None:
            return float(trip["timeLoss"])
        return float(trip["duration"]) - float(trip["routeLength"]) / self._limit

    def _place(self, name: str) -> tuple[float, int]:
        """Returns its x and lane. On a user's network, x is the distance along its own route."""
        api = self._sumo.vehicle
        if self._lanes is None:
            return max(api.getDistance(name), 0.0), api.getLaneIndex(name)
        start, lane = self._lanes[api.getLaneID(name)]
        return start + api.getLanePosition(name), lane
