"""Every shipped scenario on one seed, with large grids thinned and long ends cut."""

import pytest

from headway.bench.measures.verdicts import Outcome
from headway.bench.scenario.loading import load_cases
from headway.bench.suite import TrafficSetup, result_of, setups_of
from headway.files.resources import shipped

SHORTENED = {
    # Their manoeuvres are over by then.
    "platoon-join": {"duration": 50},
    "platoon-leave": {"duration": 50},
    "ramp-merge": {"duration": 24},
    "zipper": {"duration": 74},
    "signal-cluster": {"duration": 43, "expect.0.beside": None},
    # One run on a short track; test/analysis/test_pedals.py drives the whole manoeuvre.
    "calibration": {"calibration.length": 100, "duration": 45, "expect.2.start": 42},
    # Only the cars around the first gap.
    "ramp-metered": {"duration": 42, "a.count": 3, "a.x": 211, "b.count": 3, "ego.count": 4}
    | {"c.count": 1, "d.count": 1},
    "pipeline": {"traffic.length": 800, "warm_up": 40, "duration": 60},
    # Cut after the merge only: platoons need the road before it to close up, and so to open gaps.
    "corridor": {"traffic.length": 3300, "warm_up": 165, "duration": 165, "shares": []},
    "corridor-mixed": {"traffic.length": 3300, "warm_up": 110, "duration": 40},
    "mixed-traffic": {"traffic.length": 600, "traffic.waves.at": 300, "warm_up": 15, "duration": 35},
    "platoon-from-rest": {"duration": 35},
    # The experiments have no bounds, so a small copy shows that each still runs.
    "paper-cluster": {"ego.count": 2, "left.count": 1, "duration": 42},
    "paper-merge": {"ego.count": 2, "duration": 32, **{f"expect.{index}.over": 400 for index in range(4)}},
    "paper-rear-weight": {"weight": 0.3, "duration": 12},
    "paper-join-order": {"orders": 2},
    "paper-join-order-driven": {"duration": 6, "expect.0.over": 100},
    "arterial": {"duration": 100},
}
DEAREST = ("ramp-metered", "zipper", "signal-cluster", "corridor")


def thinned(setups):
    return setups if len(setups) <= 8 else setups[1::5]


NAMES = [*DEAREST, *(name for name in shipped("scenario") if name not in DEAREST)]
SETUPS = [setup for name in NAMES for setup in thinned(setups_of(name, SHORTENED.get(name, {}), [0]))]


@pytest.mark.parametrize(
    "setup", SETUPS, ids=lambda setup: setup.name if isinstance(setup, TrafficSetup) else setup.case.title
)
def test_the_scenario_meets_its_expectations(setup):
    result = result_of(setup)
    assert [
        str(verdict) for verdict in result.verdicts if verdict.outcome in (Outcome.MISSED, Outcome.SKIPPED)
    ] == []
    if result.outcome is Outcome.KNOWN_MISS:
        pytest.xfail(result.shortfalls)


def test_each_cut_in_is_the_nearest_that_un_r157_calls_avoidable():
    for case in load_cases("r157-cut-in")[1:]:
        other, ego = case.scenario.cars.values()
        closing, until_intrusion = ego.speed - other.speed, (3.5 - 1.75 - 0.9 + 0.3) / other.moves[0].sideways
        nearest = closing * (closing / 12 + 0.35 + until_intrusion)
        assert until_intrusion >= 0.72
        assert ego.gap - 10 < nearest < ego.gap
