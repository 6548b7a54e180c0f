"""Breaks the real graph, and looks at the pedal frames that come out.

The waits are far longer than the times in docs/safety.md, which the actuator's own tests hold to the cycle.
"""

import os
import signal

import pytest
from live_drive import driving

from headway.core.messages import Alert, GateState, Mode
from headway.nodes.priority import NO_REAL_TIME

pytestmark = pytest.mark.live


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
        drive.until_all_is_well()  # a process that is frozen before its first heartbeat counts as starting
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


SPINNING_LAW = """
from pathlib import Path

from headway.control import Law


class Spinning(Law):
    def command(self, situation):
        trigger = Path(__file__).with_name("spin")
        if trigger.exists():
            trigger.unlink()
            while True:
                pass
        return situation.target.speed
"""


def test_a_law_that_spins_at_its_priority_is_handed_over_from_and_restarted(tmp_path, monkeypatch):
    (tmp_path / "spinning_law.py").write_text(SPINNING_LAW)
    (metadata := tmp_path / "spinning_law-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: spinning_law\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[headway.laws]\nspinning = spinning_law:Spinning\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with driving({"lead": {"speed": 15}, "ego": {"headway": {"controller": "spinning"}}}) as drive:
        drive.engage()
        supervisor = drive.bench.supervisor
        pid = supervisor.pid("control")
        assert (os.sched_getparam(pid).sched_priority > 0) == supervisor.real_time
        assert (NO_REAL_TIME in drive.news) != supervisor.real_time
        (tmp_path / "spin").touch()
        drive.until(lambda: drive.unit.command.alert is Alert.TAKE_OVER)
        assert drive.unit.command.throttle == 0 and not drive.unit.fault
        drive.until(lambda: supervisor.pid("control") != pid)
        assert "the control process stopped responding; restarting it" in drive.news
        assert os.sched_getparam(supervisor.pid("control")).sched_priority == 0  # while it starts
