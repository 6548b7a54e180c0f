"""Manoeuvres with the whole stack in every car. The shipped scenarios cover the middle join and leaving."""

from dataclasses import replace

import numpy as np
import pytest
from support import drive

from headway.wire.j2735.cooperation import encode_cooperation

MEMBER = {"set_speed": 25, "platoon": {}, "control_period": 0.05}
ASKS = [{"at": 0.5, "does": "gap"}]


def beside_two(join_at, duration, gap=8, third=None, **keys):
    guest = {"lane": 1, "gap": gap, "headway": MEMBER | {"platoon": {"join_at": join_at}}, "driver": ASKS}
    cars = {
        "first": {"speed": 25, "headway": MEMBER},
        "ego": guest,
        "second": {"gap": 16.1 - gap, "headway": MEMBER},
    }
    return drive(duration, cars | (third or {}), **keys)


def smallest_gap(trace):
    return min(trace.ahead(name)[0].min() for name in trace.cars)


@pytest.mark.parametrize(
    ("join_at", "order"), [("front", ["ego", "first", "second"]), ("rear", ["first", "second", "ego"])]
)
def test_a_car_joins_at_either_end_gently(join_at, order):
    trace = beside_two(join_at, 42)
    assert sorted(trace.cars, key=lambda name: -trace.cars[name].x[-1]) == order
    assert [trace.ahead(name)[0][-1] for name in order[1:]] == pytest.approx([20.5, 20.5], abs=1.5)
    assert max(abs(car.a).max() for car in trace.cars.values()) < 1.2 and smallest_gap(trace) > 17


def test_a_driver_who_has_come_over_by_script_can_join_and_later_leave_on_time():
    moves = [{"at": 0, "lane": 1, "sideways": 2}, {"at": 26, "lane": -1, "sideways": 2}]
    guest = {"lane": 2, "gap": 20.5, "headway": MEMBER, "moves": moves, "driver": [{"at": 3, "does": "gap"}]}
    lanes = drive(28, {"first": {"speed": 25, "headway": MEMBER}, "ego": guest}).cars["ego"].lane
    assert (lanes[25], lanes[259], lanes[-1]) == (1, 0, -1)


@pytest.mark.parametrize("seed", range(3))
def test_a_member_stops_behind_a_leader_that_only_broadcasts_without_an_emergency(seed):
    leader = {"speed": 8, "connected": True, "moves": [{"at": 1, "speed": 0, "rate": 2}]}
    trace = drive(9, {"leader": leader, "ego": {"headway": {"platoon": {}}}}, seed=seed)
    assert trace.ahead("ego")[0].min() > 1.85 and trace.cars["ego"].a.min() > -3


def test_a_join_is_given_up_and_the_gap_closed_again_when_the_guests_radio_dies():
    faults = [{"device": "radio", "kind": "drop", "start": 8, "car": "everyone", "source": "ego"}]
    trace = beside_two("here", 30, faults=faults)
    assert set(trace.cars["ego"].lane) == {1} and trace.ahead("second")[0].max() > 28
    assert trace.ahead("second")[0][-1] == pytest.approx(20.5, abs=1.5)


def test_nobody_is_told_to_change_lane_into_a_silent_car():
    trace = beside_two("rear", 30, third={"silent": {"gap": 20}})
    assert set(trace.cars["ego"].lane) == {1} and trace.cars["ego"].drive.mode[-1] == "merge"


def test_the_car_beyond_the_size_limit_opens_to_the_gap_between_platoons():
    member = {"headway": MEMBER | {"platoon": {"max_size": 2}}}
    trace = drive(25, {"first": {"speed": 25, **member}, "ego": member, "third": member, "fourth": member})
    gaps = [trace.ahead(name)[0][-1] for name in ("ego", "third", "fourth")]
    assert gaps == pytest.approx([20.5, 42.5, 20.5], abs=2)


def test_a_member_catches_up_at_no_more_than_a_tenth_over_its_set_speed():
    trace = drive(20, {"lead": {"speed": 25, "connected": True}, "ego": {"gap": 55, "headway": MEMBER}})
    assert 26 < trace.cars["ego"].v.max() < 27.7


def test_cacc_damps_at_the_platoon_gap_once_it_hears_a_command():
    member = {"headway": MEMBER | {"controller": "cacc", "set_speed": 35}}
    moves = [{"at": 1, "speed": 20, "rate": 1.5}, {"at": 8, "speed": 25, "rate": 1}]
    trace = drive(
        25,
        {
            "lead": {"speed": 25, "connected": True, "moves": moves},
            "ego": member,
            "third": member,
            "fourth": member,
        },
    )
    ego, third, fourth = (np.sqrt(np.mean(trace.cars[name].a ** 2)) for name in ("ego", "third", "fourth"))
    assert ego > third > fourth


@pytest.mark.on_the_source
def test_a_lead_that_lies_about_its_plan_cannot_draw_us_past_the_guard(monkeypatch):
    def lie(shared):
        return encode_cooperation(replace(shared, demand=20.0, plan=(40.0,) * 8))

    monkeypatch.setattr("headway.wire.j2735.bsm.encode_cooperation", lie)
    trace = drive(20, {"lead": {"speed": 25, "headway": MEMBER}, "ego": {"headway": MEMBER}})
    assert 14 < trace.ahead("ego")[0].min() < 20


def test_a_platoon_that_has_stopped_moves_off_together_and_no_harder_than_its_leader():
    moves = [{"at": 1, "speed": 0, "rate": 1}, {"at": 14, "speed": 12, "rate": 1.5}]
    trace = drive(
        28,
        {
            "lead": {"speed": 5, "connected": True, "moves": moves},
            "ego": {"headway": MEMBER},
            "last": {"headway": MEMBER},
        },
    )
    last = trace.cars["last"]
    assert last.v[120:140].max() == 0 and last.v[170] > 0.5
    assert last.a.max() < 1.8 and smallest_gap(trace) > 2
