"""Short ways to say things in tests."""

import json

import can

from headway.bench.lockstep import run_lockstep
from headway.bench.scenario.scenario import Scenario
from headway.bench.world.world import World
from headway.messages import CanFrame
from headway.parameters.schema import validate


def scenario(duration, cars, **keys):
    return validate(Scenario, {"duration": duration, "cars": cars, **keys}, "test")


def drive(duration, cars, seed=0, **keys):
    return run_lockstep(World(scenario(duration, cars, **keys)), seed)


def json_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def can_log(path):
    """Each frame with its time in seconds."""
    with can.LogReader(path) as log:
        return [(frame.timestamp, CanFrame(frame.arbitration_id, bytes(frame.data))) for frame in log]
