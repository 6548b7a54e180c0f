from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headway.core.geometry.route import Closure
from headway.core.messages import Bottleneck, Order, RoadUser
from headway.core.parameters.roadside import Duties, Metering, RoadsideConfig, SignalPlan
from headway.roadside.harmonizer import Harmonizer
from headway.roadside.inflow import InflowControl
from headway.roadside.sequencing import Sequencer
from headway.roadside.signal import SignalController
from headway.roadside.stage import MAX_DATAGRAMS, Roadside
from headway.roadside.traffic import Car
from headway.wire import DecodeError
from headway.wire.detectors import Detected, encode_report
from headway.wire.j2735.advice import MAX_LISTED, Advice, encode_advice, read_advice
from headway.wire.j2735.wrappers import find_message

RAMP = Closure(1, 400, 1000, 1150, True)
UNIT = RoadsideConfig(route="oval", signals=[SignalPlan(stop_line=150, red=20, green=10)])
USER = RoadUser(7, -120.5, 20.0, 4.4)
ADVICE = Advice(
    59.5, 1.0, 37.0, 127.0, {9: Order(USER, True), 10: Order(wait=True)}, (USER,), Bottleneck(0, 12, 1500)
)
VERSION_1 = (
    "00f0303905a90ae02f436132ecaa602dbf1edfc28000000480000003bda587d059000000029040000001ded2c3e82c12c5dc00"
)


def column(first, count, spacing, obeys=True, speed=20.0, rank=2):
    return [
        Car(100 + index, 0, first - spacing * index, speed, 4.4, obeys, obeys, rank) for index in range(count)
    ]


def guest(along, speed):
    return Car(1, 1, along, speed, 4.4, True, True, 1)


def orders(sequencer, now, *cars):
    return sequencer.orders(now, sorted(cars, key=lambda car: -car.along))


def test_a_ramp_car_follows_the_car_that_arrives_before_it_and_the_next_makes_room():
    found = orders(Sequencer(RAMP, Duties()), 0, guest(650, 20), *column(705, 6, 21.4))
    assert (found[1].leader.id, found[103].leader.id, len(found)) == (102, 1, 2)


def test_no_gap_is_counted_on_from_a_car_that_takes_no_orders():
    found = orders(Sequencer(RAMP, Duties()), 0, guest(650, 20), *column(705, 6, 21.4, obeys=False))
    assert found == {1: Order(RoadUser(105, 705 - 5 * 21.4, 20, 4.4))}


def test_a_place_is_kept_in_the_last_seconds_though_the_car_behind_takes_no_orders():
    def wall(first, gap):
        return [Car(99, 0, first, 20, 4.4), *column(first - gap, 20, 25, obeys=False)]

    sequencer = Sequencer(RAMP, Duties(speed_limit=20))
    assert orders(sequencer, 0, guest(800, 20), *wall(840, 70))[1].leader.id == 99
    assert orders(sequencer, 5, guest(900, 20), *wall(940, 57))[1].leader.id == 99


def test_the_meter_holds_a_car_while_there_is_no_gap_and_then_has_one_made():
    sequencer, wall = Sequencer(RAMP._replace(meter=500), Duties()), column(1200, 56, 21.4)
    assert orders(sequencer, 0, guest(499, 0), *wall) == orders(
        sequencer, Metering().patience - 1, guest(499, 0), *wall
    )
    assert orders(sequencer, Metering().patience - 0.5, guest(499, 0), *wall) == {1: Order(wait=True)}
    released = orders(sequencer, Metering().patience + 0.5, guest(499, 0), *wall)
    assert not released[1].wait and released[released[1].leader.id + 1].leader.id == 1


@pytest.mark.parametrize(("rank", "waits"), [(2, False), (0, True)])
def test_the_gap_that_a_car_of_no_platoon_keeps_is_not_taken_for_an_open_one(rank, waits):
    sequencer = Sequencer(RAMP._replace(meter=500), Duties())
    assert orders(sequencer, 0, guest(499, 0), *column(1200, 28, 42, rank=rank))[1].wait == waits


def test_the_meter_takes_no_road_that_it_cannot_see_for_a_gap():
    sequencer = Sequencer(RAMP._replace(meter=500), Duties(watched=500, speed_limit=20))
    assert orders(sequencer, 0, guest(499, 0))[1].wait


def test_a_speed_is_advised_only_once_the_bottleneck_has_been_slow_on_the_mean_of_five_minutes():
    harmonizer = Harmonizer(1000, 29)
    advice = [
        harmonizer.advice(now, column(1100, 3, 30, speed=28 if now < 300 else 10)) for now in range(0, 600, 2)
    ]
    assert not any(advice[:195]) and advice[-1] == Bottleneck(1000, 11.5, 1500)


def test_an_actuated_signal_keeps_every_time_that_it_has_told():
    signal = SignalController(SignalPlan(stop_line=500, red=5, longest_red=30, green=5, longest_green=15), 0)
    changes, told = [], []
    for now in (tick / 10 for tick in range(1500)):
        colour = signal.colour
        signal.advance(now, column(490, 1, 0) if 12 < now < 90 else [])
        if signal.colour != colour:
            assert all(phase.earliest_end - 0.11 <= now <= phase.latest_end + 0.11 for phase in told)
            changes.append(now)
            told.clear()
        told.append(signal.spat(now).groups[0].phases[0])
    assert changes[:3] == pytest.approx([13, 28, 31], abs=0.11)


def test_setting_the_clock_does_not_change_the_light():
    unit = Roadside(UNIT, 1000)
    unit.on_clock_step(-500)
    assert [unit.on_tick(now) and unit.activity() for now in (519, 521)] == ["signal 1 red", "signal 1 green"]


def test_version_1_of_the_advice_stays_as_it_is():
    assert encode_advice(ADVICE).hex() == VERSION_1
    assert read_advice(find_message(bytes.fromhex(VERSION_1))[1]) == ADVICE


def test_the_fullest_advice_fits_one_packet():
    full = Advice(0, 1, 37, 127, dict.fromkeys(range(100), Order(USER)), (USER,) * 100)
    assert len(datagram := encode_advice(full)) < 1400
    assert len(read_advice(find_message(datagram)[1]).orders) == MAX_LISTED


@given(st.integers(0, 60), st.binary(max_size=60))
def test_any_bytes_are_advice_or_are_refused(kept, rest):
    try:
        assert isinstance(read_advice(find_message(bytes.fromhex(VERSION_1))[1][:kept] + rest), Advice | None)
    except DecodeError as error:
        assert str(error)


def test_a_unit_counts_garbage_and_reads_only_so_much_of_a_flood():
    unit = Roadside(UNIT, 0)
    unit.on_detectors(0, b'[{"id": 1, "lane": 0, "along": NaN, "speed": 1}]')
    for _ in range(1000):
        unit.on_datagram(0, b"\xff")
    assert unit.counts == {
        "malformed detector reports": 1,
        "malformed": MAX_DATAGRAMS - 1,
        "over the rate limit": 1001 - MAX_DATAGRAMS,
    }


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("signals=[]", "nothing to do"),
        ("signals.0.stop_line=90000", "the route is only"),
        ("devices=null", "names no devices"),
        ("signal=1", "the nearest known one is 'signals'"),
    ],
)
def test_a_unit_that_cannot_work_says_why_in_one_line(headway, change, cause):
    status, _, errors = headway("roadside", "example", "--set", change)
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


def mixed(first, *spans):
    """The main line from its front: each car's metres behind the one before, and whether it is ours."""
    cars, along = [], first
    for index, (span, ours) in enumerate(spans):
        along -= span
        cars.append(Car(100 + index, 0, along, 29.0, 4.4, True, ours, 2 * ours))
    return cars


@pytest.mark.parametrize(("span", "waits"), [(52, False), (41, True)])
def test_one_of_our_cars_opens_a_gap_at_once_where_the_drivers_behind_it_have_slack(span, waits):
    line = mixed(700, *[(span, False)] * 9, (32, True), *[(span, False)] * 9)
    found = orders(Sequencer(RAMP._replace(meter=500), Duties()), 0, guest(499, 0), *line[:19])
    assert (found[1].wait, 109 in found) == (waits, not waits)


@pytest.mark.parametrize(("leaders_speed", "waits"), [(29.0, False), (26.0, True)])
def test_the_gap_before_a_person_is_not_taken_while_its_leader_drops_back_into_it(leaders_speed, waits):
    line = mixed(700, *[(41, False)] * 11, (21, False), (92, False), *[(41, False)] * 6)
    line[11] = replace(line[11], speed=leaders_speed)
    assert orders(Sequencer(RAMP._replace(meter=500), Duties()), 0, guest(499, 0), *line)[1].wait == waits


@pytest.mark.parametrize(("span", "waits"), [(92, False), (72, True)])
def test_the_meter_wants_a_margin_ahead_of_a_person_who_may_close_up(span, waits):
    line = mixed(700, *[(41, False)] * 11, (21, False), (span, False), *[(41, False)] * 6)
    assert orders(Sequencer(RAMP._replace(meter=500), Duties()), 0, guest(499, 0), *line)[1].wait == waits


@pytest.mark.parametrize(("hosts_place", "leader"), [(790, 100), (830, 105)])
def test_past_the_meter_a_host_is_kept_unless_it_is_a_whole_slot_ahead(hosts_place, leader):
    sequencer = Sequencer(RAMP._replace(meter=500), Duties(speed_limit=29))
    before = mixed(680, (0, False), (70, True), *[(38, False)] * 9)
    assert orders(sequencer, 0, guest(650, 29), *before)[1].leader.id == 100
    late = mixed(hosts_place + 70, (0, False), (70, True), *[(38, False)] * 4, (38, True), (38, False))
    assert orders(sequencer, 5, guest(780, 20), *late)[1].leader.id == leader


def test_a_car_that_has_lost_its_slot_is_given_the_nearest_host_and_not_a_far_open_gap():
    line = mixed(900, *[(38, False)] * 6, (25, True), *[(38, False)] * 8)
    found = orders(Sequencer(RAMP._replace(meter=500), Duties(speed_limit=29)), 0, guest(800, 29), *line)
    assert (found[1].leader.id, found[106].leader.id) == (105, 1)


def test_no_platoon_is_split_for_a_car_that_can_take_the_open_gap_behind_it():
    line = mixed(700, *[(28, True)] * 21, (100, True))
    found = orders(Sequencer(RAMP._replace(meter=500), Duties()), 0, guest(499, 0), *line)
    assert found[1].leader.id == 120


def test_a_car_that_brakes_for_the_meter_is_not_sent_to_a_gap_that_only_a_rolling_one_would_reach():
    line = mixed(700, *[(28, True)] * 13, (75, True), *[(28, True)] * 8)
    rolling, braking = (Sequencer(RAMP._replace(meter=500), Duties()) for _ in range(2))
    assert orders(braking, 0, guest(490, 4), *column(1200, 56, 21.4, speed=29))[1].wait
    assert not orders(rolling, 0.2, guest(491, 4), *line)[1].wait
    assert orders(braking, 0.2, guest(491, 4), *line)[1].wait


@pytest.mark.parametrize(("metering", "released_by"), [({"patience": 3}, 4), ({"gap": 0.8}, 0), ({}, 13)])
def test_the_meters_gap_and_patience_are_the_units_to_set(metering, released_by):
    sequencer = Sequencer(RAMP._replace(meter=500), Duties(metering=metering, speed_limit=20))
    wall = column(1200, 52, 24)
    assert (
        next(now for now in range(20) if not orders(sequencer, now, guest(499, 0), *wall)[1].wait)
        == released_by
    )


def test_traffic_is_held_back_at_the_first_slow_car_and_let_go_gradually():
    control = InflowControl(1000, 29)
    speeds = [28, 28, 15, *[28] * 120]
    advice = [control.advice(2 * tick, column(1100, 3, 30, speed=speed)) for tick, speed in enumerate(speeds)]
    assert advice[:2] == [None, None] and (advice[2].along, advice[2].speed) == (
        600,
        pytest.approx(14.6, abs=0.1),
    )
    assert advice[30].speed < 23 and advice[-1] is None


def test_a_queue_at_the_meter_has_the_traffic_ease_off_for_a_minute():
    control, flowing = InflowControl(1000, 29), column(1100, 3, 30, speed=21, obeys=False)
    advice = [control.advice(now, flowing, waiting=3 * (now == 0)) for now in (0, 58)]
    assert [(each.along, round(each.speed), each.zone) for each in advice] == [(800, 22, 1500)] * 2
    assert control.advice(62, column(1100, 3, 30, speed=28), waiting=2) is None


def test_a_queue_at_the_meter_does_not_slow_traffic_that_is_all_in_platoons():
    assert InflowControl(1000, 29).advice(0, column(1100, 10, 30, speed=28), waiting=5) is None


@pytest.mark.parametrize("adviser", [Harmonizer, InflowControl])
def test_on_a_slow_road_free_traffic_is_no_jam_but_a_crawl_is(adviser):
    assert adviser(1000, 17).advice(0, column(1100, 3, 30, speed=16)) is None
    assert adviser(1000, 17).advice(0, column(1100, 3, 30, speed=9)).speed < 13


@pytest.mark.parametrize(("lane", "advises"), [(0, True), (1, False)])
def test_a_slow_car_holds_the_main_line_back_only_if_it_is_not_on_the_ramp(lane, advises):
    ramp = {"lane": 1, "merge_point": 1000, "length": 150}
    route = {"waypoints": [[37, 127], [37.02, 127]], "ramps": [ramp]}
    unit = Roadside(RoadsideConfig(route=route, bottleneck=1000, holds_back=True), 0)
    unit.on_detectors(0, encode_report([Detected(id=1, lane=lane, along=1020, speed=5)]))
    unit.on_tick(0)
    assert ("advising" in unit.activity()) == advises
