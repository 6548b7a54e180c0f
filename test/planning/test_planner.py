import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from headway.core.geometry.path import STRAIGHT
from headway.core.messages import (
    ActuatorStatus,
    Alert,
    GateState,
    GuardLevel,
    Mode,
    Neighbour,
    Neighbours,
    Scene,
    Target,
    Track,
)
from headway.core.parameters.stack import StackConfig
from headway.core.spacing import SpacingPolicy
from headway.planning.phases import Phase, PhasedApplication
from headway.planning.proposal import Proposal
from headway.planning.request import Request
from headway.planning.stage import Planner

LEAD = Track(1, gap=35, offset=0, speed=20)
ENGAGED = ActuatorStatus(0, GateState.ENGAGED, "", GuardLevel.CLEAR, Alert.NONE, False, 0, 0, 0)


def sender(gap, **changes):
    return replace(Neighbour(7, gap + 4.4, 0, 0, 0, 20, 0.5, 4.4, 0.05, 0.1), **changes)


def plans(senders_at, reach=4, seconds=2, applications=(), grade=0.0, **config):
    traits = SimpleNamespace(reach=reach, looks_behind=False, closes_gaps=False)
    planner, found = Planner(StackConfig(**config), lambda _: traits, 0, applications), []
    for step in range(10 * seconds):
        now = step / 10
        if now > 1:
            planner.on_status(now, ENGAGED)
        planner.on_neighbours(now, Neighbours(now, tuple(senders_at(now))))
        found += planner.on_scene(now, Scene(now, (LEAD,), LEAD, STRAIGHT, 20, grade))
    return found


@pytest.mark.parametrize(
    ("gaps", "reach", "mode", "between"),
    [
        ([], 4, Mode.ACC, None),
        ([35], 4, Mode.CACC, 0),
        ([75], 4, Mode.CACCU, 1),
        ([120], 4, Mode.CACCU, 2),
        ([160], 4, Mode.CACCU, 3),
        ([260], 4, Mode.ACC, None),
        ([120, 35, 75], 4, Mode.CACC, 0),
        ([75], 1, Mode.ACC, None),
        ([35], 0, Mode.ACC, None),
        ([15], 4, Mode.ACC, None),
    ],
)
def test_the_mode_follows_who_is_heard_and_how_far_the_law_reaches(gaps, reach, mode, between):
    plan = plans(lambda now: [sender(gap, id=gap) for gap in gaps], reach)[-1]
    assert (plan.mode, plan.partner and plan.partner.cars_between) == (mode, between)


@pytest.mark.parametrize(
    "change", [{"y": 3.5}, {"heading": math.pi}, {"z": 6}, {"position_sigma": 1.5}, {"speed": 25}]
)
def test_a_sender_that_may_not_be_the_lead_is_never_used(change):
    assert {plan.mode for plan in plans(lambda now: [sender(35, **change)])} == {Mode.ACC}


def test_a_sender_up_the_same_hill_is_not_on_a_bridge():
    assert plans(lambda now: [sender(75, z=8)], grade=0.1)[-1].mode is Mode.CACCU


def test_the_count_of_unseen_cars_does_not_flicker():
    found = plans(lambda now: [sender(35 + 42 * (1.7 + 0.15 * math.sin(5 * now)))], seconds=10)
    counts = [plan.partner.cars_between for plan in found if plan.partner]
    assert np.count_nonzero(np.diff(counts)) <= 1


def test_a_caught_liar_gains_nothing_from_a_new_id():
    def liar(now):
        return [sender(35, speed=23 if 1 < now < 2 else 20, id=7 + (now >= 2))]

    found = plans(liar, seconds=10)
    assert found[10].mode is Mode.CACC
    assert {plan.mode for plan in found[15:]} == {Mode.ACC}


def test_a_lead_that_changes_its_id_stays_our_partner_without_a_break():
    found = plans(lambda now: [sender(35, id=7 + (now >= 2))], seconds=4)
    assert {plan.mode for plan in found[10:]} == {Mode.CACC}
    assert found[-1].partner.id == 8


@pytest.mark.parametrize(("gap", "silence"), [(37, 0), (35, 1)])
def test_a_new_id_that_does_not_take_over_seamlessly_must_prove_itself(gap, silence):
    def senders(now):
        return [sender(35)] if now < 2 else [sender(gap, id=8)] * (now >= 2 + silence)

    modes = [plan.mode for plan in plans(senders, seconds=5)[20 + 10 * silence :]]
    assert modes[:5] == [Mode.ACC] * 4 + [Mode.CACC]


def test_the_gap_opens_without_a_step_when_the_radio_dies():
    found = plans(
        lambda now: [sender(35)] * (now < 2), seconds=14, cacc_gap={"time_gap": 0.7, "standstill": 3}
    )
    wanted = np.array([plan.standstill + 20 * plan.time_gap for plan in found[15:]])
    assert (wanted[0], wanted[-1]) == pytest.approx((17, 35))
    assert np.diff(wanted).max() == pytest.approx(0.1 * max(plan.widening for plan in found))


class Wish(PhasedApplication):
    def __init__(self, proposal):
        super().__init__(Phase.TRAFFIC)
        self.proposal = proposal

    def propose(self, surroundings, context, earlier):
        return Request(speed_limit=22, targets=(self.proposal,) if self.proposal else ())


@pytest.mark.on_the_source
def test_another_application_wins_only_where_it_is_more_cautious():
    def merge(gap):
        return Wish(Proposal(Mode.MERGE, "ramp", SpacingPolicy(1.5, 5), target=Target(99, gap, 20)))

    near, far = (plans(lambda now: [], applications=[merge(gap), Wish(None)])[-1] for gap in (20, 60))
    assert (near.mode, near.target.id, near.speed_limit) == (Mode.MERGE, 99, 22)
    assert (far.mode, far.target.id, far.speed_limit) == (Mode.ACC, 1, 22)


@pytest.mark.parametrize(("silence", "back_at"), [(0.5, 25), (2.0, 44)])
def test_a_lead_that_was_silent_for_a_burst_needs_no_new_probation(silence, back_at):
    found = plans(lambda now: [] if 1.95 < now < 1.95 + silence else [sender(35)], seconds=5)
    assert [plan.mode is Mode.CACC for plan in found].index(True, 20) == back_at


def test_a_burst_of_lost_messages_hardly_opens_the_gap():
    close = {"cacc_gap": {"time_gap": 0.7, "standstill": 3}}
    found = plans(lambda now: [] if 1.95 < now < 2.25 else [sender(35, demand=0.0)], seconds=3, **close)
    assert 0 < max(plan.time_gap for plan in found[15:]) - 0.7 < 0.01


@pytest.mark.parametrize(("demand", "mode"), [(-1.0, Mode.MERGE), (-8.0, Mode.CACC)])
@pytest.mark.on_the_source
def test_a_heard_lead_that_commands_hard_braking_takes_over_from_a_virtual_target(demand, mode):
    nearer = Wish(Proposal(Mode.MERGE, "a ghost", SpacingPolicy(1.5, 5), target=Target(99, 31, 20)))
    assert plans(lambda now: [sender(35, demand=demand)], applications=[nearer])[-1].mode is mode
