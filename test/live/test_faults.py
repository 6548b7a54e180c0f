"""Breaks the real graph, and looks at the pedal frames that come out.

The waits are far longer than the times in docs/safety.md, which the actuator's own tests hold to the cycle.
"""

import os
import signal
from contextlib import contextmanager

import pytest
from support import scenario

from headway.bench.live.bench import LiveBench
from headway.bench.scenario.cars import Action
from headway.bench.world.world import World
from headway.messages import Alert, GateState, Mode
from headway.wire.pedals import PedalCommand

pytestmark = pytest.mark.live


class Drive:
    def __init__(self, bench, news):
        self.bench, self.news, self.frames = bench, news, []
        self.cabin = bench.world.cabins["ego"]
        self.unit, take = self.cabin.unit, self.cabin.unit.take

        def record(time, message):
            if isinstance(message, PedalCommand):
                self.frames.append(message)
            take(time, message)

        self.unit.take = record

    def run(self, seconds):
        """Gives the pedal frames of that time."""
        first = len(self.frames)
        for _ in range(round(100 * seconds)):
            self.bench.step()
        return self.frames[first:]

    def until(self, condition):
        first = len(self.frames)
        for _ in range(300):
            if condition():
                return self.frames[first:]
            self.run(0.1)
        pytest.fail(f"not within 30 s; last frame {self.unit.request}; news {self.news[-12:]}")

    def driver(self, does):
        self.cabin.plan(Action(at=max(self.bench.world.time, 0), does=does, seconds=0.15, travel=0.01))
        self.run(0.4)

    def engage(self):
        self.driver("brake")
        self.until(lambda: self.unit.request.state is GateState.READY)
        self.driver("set")
        self.until(lambda: self.unit.command.throttle > 0)

    def until_all_is_well(self):
        def well():
            latest = dict(line.split(": ", 1) for line in self.news if ": " in line)
            return self.bench.supervisor.connected and {latest.get(node, "ok") for node in SOUND_WHEN_OK} == {
                "ok"
            }

        return self.until(well) + self.run(1.2)


SOUND_WHEN_OK = ("chassis", "camera", "lidar", "perception", "localization", "v2x", "controller")


@contextmanager
def driving(cars):
    news = []
    with LiveBench(World(scenario(3000, cars)), 0, news.append) as bench:
        drive = Drive(bench, news)
        drive.run(3.2)
        yield drive


def ail(drive, process, ailment):
    """Gives a function that tells whether the process has been replaced."""
    pid = drive.bench.supervisor.pid(process)
    os.kill(pid, ailment)
    return lambda: drive.bench.supervisor.pid(process) != pid


class TestWhatDrivingNeeds:
    @pytest.fixture(scope="class")
    @staticmethod
    def drive():
        with driving({"ego": {"speed": 20, "headway": {}}}) as drive:
            yield drive

    @pytest.mark.parametrize("ailment", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
    @pytest.mark.parametrize("process", ["vehicle", "sensing", "control"])
    def test_a_lost_process_gives_braking_an_alert_and_a_restart_but_no_throttle(
        self, drive, process, ailment
    ):
        drive.engage()
        replaced = ail(drive, process, ailment)
        drive.run(1.2)
        frames = drive.until(replaced) + drive.until_all_is_well()
        assert {(frame.throttle, frame.alert) for frame in frames} == {(0, Alert.TAKE_OVER)}
        assert frames[-1].brake > 0
        assert any(line.startswith(f"the {process} process") for line in drive.news)

    @pytest.mark.parametrize("ailment", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
    def test_a_lost_actuator_frees_the_pedals_and_comes_back_disengaged(self, drive, ailment):
        drive.engage()
        replaced = ail(drive, "actuator", ailment)
        drive.run(0.7)
        assert drive.unit.fault and drive.cabin.controls.throttle == 0
        frames = drive.until(replaced) + drive.until_all_is_well()
        assert {(frame.enable, frame.throttle, frame.brake) for frame in frames} == {(False, 0, 0)}
        assert frames[-1].alert is Alert.FAULT

    @pytest.mark.parametrize(
        ("device", "alert"),
        [("chassis", Alert.TAKE_OVER), ("camera", Alert.TAKE_OVER), ("pedals", Alert.FAULT)],
    )
    def test_an_unplugged_device_reconnects_but_only_the_driver_engages(self, drive, device, alert):
        drive.engage()
        drive.bench.wires[device].unplug()
        drive.run(1.2)
        assert drive.cabin.controls.throttle == 0
        if device == "pedals":  # the alert cannot get through, so the terminal must tell
            drive.until(
                lambda: any(line.startswith("actuator: /") and "fault: " in line for line in drive.news)
            )
        drive.bench.wires[device].plug()
        assert {(frame.throttle, frame.alert) for frame in drive.until_all_is_well()} == {(0, alert)}
        drive.engage()
        assert drive.unit.request.state is GateState.ENGAGED


class TestWhatOnlyCooperationNeeds:
    @pytest.fixture(scope="class")
    @staticmethod
    def drive():
        with driving({"lead": {"speed": 15, "connected": True}, "ego": {"headway": {}}}) as drive:
            yield drive

    @staticmethod
    def until_mode(drive, mode):
        return drive.until(lambda: drive.unit.request.mode is mode)

    @staticmethod
    def assert_undisturbed(frames):
        assert {(frame.enable, frame.alert) for frame in frames} == {(True, Alert.NONE)}
        assert max(frame.brake for frame in frames) < 0.25

    @pytest.mark.parametrize("ailment", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
    def test_a_lost_radio_process_leaves_acc_until_it_is_back(self, drive, ailment):
        self.until_mode(drive, Mode.CACC)
        replaced = ail(drive, "radio", ailment)
        frames = self.until_mode(drive, Mode.ACC) + drive.until(replaced) + self.until_mode(drive, Mode.CACC)
        self.assert_undisturbed(frames)

    @pytest.mark.parametrize(
        ("device", "news"),
        [("radio", "planner: acc"), ("gnss", "localization: /"), ("lidar", "lidar: /")],
    )
    def test_an_unplugged_device_is_reported_and_driving_goes_on(self, drive, device, news):
        drive.until_all_is_well()
        self.until_mode(drive, Mode.CACC)
        drive.news.clear()
        drive.bench.wires[device].unplug()
        frames = drive.until(lambda: any(line.startswith(news) for line in drive.news))
        drive.bench.wires[device].plug()
        self.assert_undisturbed(frames + drive.until_all_is_well() + self.until_mode(drive, Mode.CACC))
