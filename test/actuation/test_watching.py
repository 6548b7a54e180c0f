"""The guard and the gate among several objects, and with sensors that err."""

import pytest
from support import drive

from headway.actuation.guard import Guard
from headway.actuation.safety_filter import SafetyFilter
from headway.actuation.visibility import visibility_problem
from headway.core.geometry.path import STRAIGHT
from headway.core.messages import Chassis, Mode, Scene, SpeedCommand, Track
from headway.core.parameters.stack import StackConfig

LEAD = Track(1, gap=45, offset=0, speed=25, in_path=True)


def watched(*tracks, command=None, config=None):
    guard = Guard(config or StackConfig())
    for stamp in (0.0, 10.0, 10.1):
        scene = Scene(stamp, tracks, tracks[0], STRAIGHT, 25)
        guard.watch(scene, Chassis(stamp, 25), 0.0, command or SpeedCommand(stamp, 25, Mode.ACC, 1.5, 5))
    return guard


@pytest.mark.parametrize("in_path", [True, False])
def test_a_standing_car_beyond_the_lead_is_an_emergency_only_in_our_path(in_path):
    guard = watched(LEAD, Track(2, gap=70, offset=0 if in_path else 2.5, speed=0, in_path=in_path))
    assert (guard.emergency, guard.ceiling < 0) == (in_path, in_path)


def test_an_oncoming_car_is_braked_for_sooner_than_a_standing_one_and_is_warned_of():
    standing, oncoming = (watched(Track(1, gap=145, offset=0, speed=speed)) for speed in (0, -10))
    assert oncoming.ceiling < standing.ceiling
    assert (oncoming.head_on, standing.head_on) == (True, False)


@pytest.mark.parametrize(
    "slower",
    [{"camera": {"latency": 0.3}}, {"vehicle": {"based_on": "i30", "powertrain": {"dead_time": 0.5}}}],
)
def test_a_later_camera_or_brake_makes_the_guard_keep_more_room(slower):
    close = Track(1, gap=32, offset=0, speed=25)
    assert watched(close, config=StackConfig(**slower)).ceiling < 0 < watched(close).ceiling


def test_a_doubtful_gap_counts_as_a_shorter_one():
    assert watched(Track(1, gap=32, offset=0, speed=25, gap_sigma=4)).ceiling < 0


def test_hard_braking_that_the_lead_reports_counts_before_our_sensors_show_it():
    heard = SpeedCommand(0, 25, Mode.CACC, 0.7, 3, lead_braking_hard=True, lead_braking=8.0)
    assert watched(Track(1, gap=20, offset=0, speed=25), command=heard).emergency


def test_behind_a_lead_that_is_heard_no_reserve_of_braking_is_kept_but_an_emergency_comes_as_soon():
    def guard(mode, gap, braking):
        lead = Track(1, gap=gap, offset=0, speed=24, acceleration=-braking, in_path=True)
        return watched(lead, command=SpeedCommand(0, 25, mode, 0.7, 3))

    assert guard(Mode.ACC, 24, 2.5).ceiling < -3.5 < -2.5 < guard(Mode.CACC, 24, 2.5).ceiling
    assert [guard(Mode.CACC, 20, braking).emergency for braking in (3, 7)] == [False, True]


@pytest.mark.parametrize(
    ("command", "ends"),
    [
        (SpeedCommand(0, 11, Mode.CACC, 0.7, 3), True),
        (SpeedCommand(0, 11, Mode.CACC, 0.7, 3, lead_braking_hard=True), False),
        (SpeedCommand(0, 11, Mode.ACC, 0.7, 3), False),
    ],
)
def test_an_emergency_begins_alike_but_ends_sooner_if_the_lead_denies_hard_braking(command, ends):
    guard = Guard(StackConfig())
    emergencies = []
    for stamp, braking in (0.0, 5.5), (0.1, 2.5):
        lead = Track(1, gap=10.5, offset=0, speed=9, acceleration=-braking, in_path=True)
        guard.watch(Scene(stamp, (lead,), lead, STRAIGHT, 11), Chassis(stamp, 11), -1.5, command)
        emergencies.append(guard.emergency)
    assert emergencies == [True, not ends]


def test_a_lead_that_understates_its_braking_does_not_delay_the_emergency():
    def first_emergency(claimed):
        lead = {"speed": 15, "connected": True, "moves": [{"at": 3, "speed": 0, "rate": 6}]}
        lie = {"device": "radio", "kind": "lie", "value": claimed, "start": 3}
        trace = drive(7, {"lead": lead, "ego": {"headway": {"platoon": {}}}}, faults=[lie])
        assert trace.ahead("ego")[0].min() > 1
        return list(trace.cars["ego"].drive.guard).index("emergency")

    assert first_emergency(-1) <= first_emergency(0) + 1


def test_the_collision_warning_outlasts_an_emergency_of_one_image():
    safety = SafetyFilter(StackConfig())
    warned = []
    for cycle in range(100):
        safety.guard.emergency = cycle < 5
        safety.apply(cycle / 100, 0.01, 0.0, 11, None, None)
        warned.append(safety.warns(cycle / 100))
    assert all(warned[:50]) and not any(warned[60:])


def test_one_blind_image_costs_a_moment_of_throttle_and_a_second_of_them_ends_in_a_handover():
    blips = [
        {"device": "camera", "kind": "blind", "start": start, "end": end} for start, end in ((1, 1.1), (3, 5))
    ]
    ours = drive(7, {"ego": {"speed": 20, "headway": {}}}, faults=blips).cars["ego"].drive
    assert set(ours.state[:39]) == {"engaged"} and ours.throttle[15:29].min() > 0
    assert ours.throttle[32:].max() == 0
    assert (set(ours.state[42:]), set(ours.alert[42:])) == ({"handover"}, {"take_over"})


@pytest.mark.parametrize(("gap", "doubted"), [(6, False), (40, True)])
def test_a_close_car_that_the_camera_flags_but_does_not_list_shuts_the_throttle(gap, doubted):
    lead = Track(1, gap=gap, offset=0, speed=0)
    assert bool(visibility_problem(Scene(0, (lead,), lead, STRAIGHT, 0, close_car=True))) == doubted


@pytest.mark.parametrize("fidelity", ["nominal", "field"])
def test_a_false_range_rate_does_not_move_us_off_with_the_camera_alone(fidelity):
    fault = {"device": "camera", "kind": "bias", "signal": "range_rate", "value": 4, "start": 1, "end": 6}
    cars = {"lead": {"speed": 0}, "ego": {"sensors": ["camera"], "headway": {}}}
    x = drive(8, cars, faults=[fault], fidelity=fidelity).cars["ego"].x
    assert x[-1] - x[0] < 0.3
