"""Every shipped scenario on one seed, with large grids thinned and long ends cut."""

import pytest

from headway.bench.run import Setup, run_case
from headway.bench.scenario.loading import load_cases
from headway.bench.verdicts import Outcome
from headway.resources import shipped

# Their manoeuvres are over by then.
SHORTENED = {"platoon-join": {"duration": 50}, "platoon-leave": {"duration": 50}}


def thinned(cases):
    return cases if len(cases) <= 8 else cases[1::5]


CASES = [case for name in shipped("scenario") for case in thinned(load_cases(name, SHORTENED.get(name)))]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.title)
def test_the_scenario_meets_its_expectations(case):
    verdicts = run_case(Setup(case)).verdicts
    assert [
        str(verdict) for verdict in verdicts if verdict.outcome in (Outcome.MISSED, Outcome.SKIPPED)
    ] == []
    if known := [str(verdict) for verdict in verdicts if verdict.outcome is Outcome.KNOWN_MISS]:
        pytest.xfail("; ".join(known))


def test_each_cut_in_is_the_nearest_that_un_r157_calls_avoidable():
    for case in load_cases("r157-cut-in")[1:]:
        other, ego = case.scenario.cars.values()
        closing, until_intrusion = ego.speed - other.speed, (3.5 - 1.75 - 0.9 + 0.3) / other.moves[0].sideways
        nearest = closing * (closing / 12 + 0.35 + until_intrusion)
        assert until_intrusion >= 0.72
        assert ego.gap - 10 < nearest < ego.gap
