import json

import numpy as np
import pytest
from support import drive

from headway.core.messages import Aspect, Signal
from headway.core.parameters.stack import StackConfig
from headway.planning.signals.decision import Decision
from headway.planning.signals.glide import GlidePlanner
from headway.planning.signals.mpc import GlideMpc
from headway.planning.signals.trigonometric import Trigonometric
from headway.planning.stopping import StopPlanner

TIMES = np.linspace(0, 30, 3001)
LIMITS = {"slowest": 4, "fastest": 15, "resistance": 0.15, "worth": 0.9}


def unit(**signal):
    return {"antennas": [200], "reach": 400, "speed_limit": 14, "signals": [{"stop_line": 200, **signal}]}


@pytest.mark.parametrize("distance", [250, 350, 520])
def test_a_trigonometric_profile_covers_its_distance_within_the_papers_limits(distance):
    speed, acceleration = np.array([Trigonometric.covering(distance, 30, 15).at(time) for time in TIMES]).T
    assert (speed[0], np.trapezoid(speed, TIMES)) == pytest.approx((15, distance), abs=0.1)
    assert np.abs(acceleration).max() <= 2.5 + 1e-6 and np.abs(np.diff(acceleration)).max() <= 0.101


def test_a_planned_glide_covers_its_distance_without_the_engine_or_says_that_none_can():
    speed = np.array([GlideMpc().covering(300, 30, 15, **LIMITS).at(time)[0] for time in TIMES[::250]])
    assert np.trapezoid(speed, TIMES[::250]) == pytest.approx(300, abs=2) and np.diff(speed).max() < 0
    assert GlideMpc().covering(60, 30, 15, **LIMITS) is None


@pytest.mark.parametrize(("distance", "crosses"), [(20, True), (60, False)])
def test_on_amber_we_go_on_only_if_we_cannot_stop_and_will_be_over_before_red(distance, crosses):
    decision = Decision()
    decision.update(0.0, Signal(1, distance, Aspect.AMBER, 3.0), distance / 17, 17, 17**2 / (2 * distance))
    assert decision.crosses is crosses


def test_we_wait_short_of_a_red_and_are_under_way_as_it_turns_green():
    ego = drive(
        44, {"ego": {"x": 0, "speed": 14, "headway": {"signals": {}}}}, roadside=unit(red=38, green=20)
    ).cars["ego"]
    assert ego.v.min() == 0 and ego.v.max() < 14.2
    assert ego.x[380] < 195 and ego.v[380] > 2 and ego.x[-1] > 200


def test_a_loose_string_closes_up_before_a_red_without_racing():
    member = {"set_speed": 14, "platoon": {}, "signals": {}}
    string = {"count": 3, "x": 0, "gap": 25, "speed": 9, "headway": member}
    last = drive(29, {"ego": string}, roadside=unit(red=22, green=20)).cars["ego3"]
    assert last.v[:200].max() < 11.5 and last.v.min() > 3 and last.x[-1] > 200


def test_we_leave_more_briskly_when_a_driver_waits_behind():
    ego = {"x": 190, "speed": 0, "headway": {"set_speed": 14, "signals": {}}}
    behind = {"gap": 3, "human": {"reaction": 0.3, "time_gap": 1, "standstill": 3, "beta": 1}}
    alone, followed = (
        drive(9, {"ego": ego, **more}, roadside=unit(red=2, green=40)).cars["ego"].v[-1]
        for more in ({}, {"behind": behind})
    )
    assert followed > alone + 2


@pytest.mark.parametrize(("green", "coasts"), [(12.5, False), (8, True)])
def test_we_coast_toward_a_green_only_once_it_is_surely_too_short(green, coasts):
    cars = {"ego": {"x": 0, "speed": 14, "headway": {"set_speed": 14, "signals": {}}}}
    ego = drive(5, cars, roadside=unit(red=30, green=green, offset=30)).cars["ego"]
    assert (ego.v[-1] < 13.7) == coasts


def test_a_light_that_says_nothing_is_the_drivers_to_wave_through():
    ego = {"x": 150, "speed": 8, "headway": {"signals": {}}, "driver": [{"at": 14, "does": "accelerate"}]}
    silent = [{"device": "radio", "source": "roadside", "kind": "drop", "start": 0}]
    car = drive(22, {"ego": ego}, roadside=unit(red=10, green=60), faults=silent).cars["ego"]
    assert (car.v[139], car.drive.prompt[139]) == (0, "obey_light") and car.x[139] < 200 < car.x[-1]


def first_ceiling(distance, time, among_drivers=False):
    config = StackConfig(signals={})
    glider = GlidePlanner(config, StopPlanner(config.vehicle.response))
    return glider.max_acceleration(
        0.0,
        distance=distance,
        time=time,
        speed=15.0,
        top_speed=15.0,
        followed=False,
        among_drivers=among_drivers,
    )


@pytest.mark.parametrize(("red", "glides"), [(35, True), (55, True), (75, False)])
def test_a_slow_glide_is_chosen_for_as_long_as_it_takes_less_energy_than_a_stop(red, glides):
    assert (first_ceiling(400, red) is not None) == glides


def test_among_drivers_who_take_no_part_only_a_fast_glide_is_chosen():
    assert (
        first_ceiling(400, 27, among_drivers=True) < 0 and first_ceiling(400, 35, among_drivers=True) is None
    )


def test_the_curve_has_every_arrival_at_three_speeds(headway, tmp_path):
    assert headway("bench", "signals", "--arrivals", 2, "--jobs", 1, "--out", "out")[0] == 0
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert [(row["speed"], row["phase"]) for row in summary["runs"]] == [
        (speed, phase) for speed in (11, 15, 17.9) for phase in (25, 75)
    ]
    assert all(row["fuel_saving_on_red"] > 3 and row["latest_by"] < 1 for row in summary["speeds"])


def standing_before_an_untimed_green(distance, green):
    """The light turns green at 1 s, and red 3 s after that green."""
    ego = {"x": 200 - distance, "speed": 0, "headway": {"set_speed": 14, "signals": {}}}
    roadside = unit(red=30, green=green, offset=29, tells_times=False)
    return drive(8, {"ego": ego}, roadside=roadside, road={"mapped": True}).cars["ego"]


@pytest.mark.parametrize("distance", [1.4, 2.2, 3.3])
def test_a_green_with_no_times_is_taken_from_wherever_we_stand(distance):
    assert standing_before_an_untimed_green(distance, green=10).x[-1] > 205


def test_rolling_up_to_a_green_that_ends_at_once_leaves_us_behind_the_line():
    ego = standing_before_an_untimed_green(3.3, green=1)
    assert 197 < ego.x[-1] < 200 and ego.v[-1] == 0
