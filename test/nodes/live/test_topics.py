"""The live stack with no CAN at all: every device is a topic, and the pedals are a kit's."""

import subprocess
import time

import pytest
import rclpy
import yaml
from live_drive import driving
from programs import HEADWAY
from rclpy.qos import ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions

from headway.core.messages import Alert, GateState, Mode, SpeedCommand
from headway.interfaces.convert import ros_type, to_ros, write_header
from headway.nodes.ros import best_effort
from headway.nodes.topics import drivers

pytestmark = pytest.mark.live


@pytest.fixture(scope="module")
def drive():
    with driving({"lead": {"speed": 15, "connected": True}, "ego": {"headway": {}}}, on_topics=True) as drive:
        yield drive


@pytest.fixture
def node(drive):
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    yield rclpy.create_node("theirs", namespace=drive.bench.namespace)
    rclpy.shutdown()


def test_it_follows_a_connected_car_by_its_topics(drive):
    drive.until(lambda: drive.unit.request.mode is Mode.CACC)
    frames = drive.run(2)
    assert {(frame.enable, frame.alert) for frame in frames} == {(True, Alert.NONE)}
    assert drive.unit.request.speed == pytest.approx(15, abs=1)


def test_the_command_is_reliable_and_is_not_delivered_late(drive, node):
    drive.until(lambda: node.get_publishers_info_by_topic("kit/command"))
    (qos,) = [each.qos_profile for each in node.get_publishers_info_by_topic("kit/command")]
    assert qos.reliability is ReliabilityPolicy.RELIABLE
    assert qos.lifespan.nanoseconds == pytest.approx(0.15e9)


@pytest.mark.parametrize(
    ("device", "alert"), [("chassis", Alert.TAKE_OVER), ("camera", Alert.TAKE_OVER), ("pedals", Alert.FAULT)]
)
def test_a_silent_topic_ends_the_throttle_as_a_silent_bus_does(drive, monkeypatch, device, alert):
    drive.engage()
    with monkeypatch.context() as silenced:
        silenced.setattr(drive.bench.wires[device], "send", lambda payloads: None)
        drive.run(1.2)
        assert drive.cabin.controls.throttle == 0
    assert {(frame.throttle, frame.alert) for frame in drive.until_all_is_well()} == {(0, alert)}


@pytest.mark.parametrize(("shift", "cause"), [(-0.5, "over 0.15 s old"), (0.5, "from the future")])
def test_stamps_of_another_clock_are_refused_and_named(drive, monkeypatch, shift, cause):
    drive.engage()
    drive.news.clear()
    with monkeypatch.context() as shifted:
        shifted.setattr(
            drivers, "write_header", lambda header, at, frame: write_header(header, at + shift, frame)
        )
        drive.until(lambda: any(line.startswith("chassis: ") and cause in line for line in drive.news))
        drive.run(0.5)
        assert drive.cabin.controls.throttle == 0
    drive.until_all_is_well()


def test_no_speed_command_gets_round_the_gate(drive, node):
    drive.engage()
    drive.driver("brake")
    theirs = node.create_publisher(ros_type(SpeedCommand), "speed_command", best_effort(1))
    drive.until(theirs.get_subscription_count)
    frames = []
    for _ in range(100):
        theirs.publish(to_ros(SpeedCommand(time.time(), 30.0, Mode.CRUISE, 1.5, 3.0)))
        frames += drive.run(0.01)
    assert {(frame.enable, frame.throttle) for frame in frames} == {(False, 0)}
    assert drive.unit.request.state is not GateState.ENGAGED


def test_doctor_hears_the_topics_and_names_the_one_that_nobody_publishes(drive, tmp_path):
    devices = drivers.devices_on_topics(["camera"]).model_dump(exclude_defaults=True)
    for port in devices.values():
        port["topics"] = {f"/{drive.bench.namespace}/{name}": kind for name, kind in port["topics"].items()}
    devices["lidar"] = {"topics": {"/absent": "sensor_msgs/PointCloud2"}}
    car = {"set_speed": 10, "devices": devices}
    (tmp_path / "car.yaml").write_text(yaml.safe_dump(car))
    with subprocess.Popen(
        [HEADWAY, "doctor", tmp_path / "car.yaml"], stdout=subprocess.PIPE, text=True
    ) as doctor:
        drive.until(lambda: doctor.poll() is not None)
        found = {line.split()[1]: line for line in doctor.stdout}
    assert doctor.returncode == 1 and "nobody publishes /absent" in found["lidar"]
    assert all("can be used" in found[device] for device in ("chassis", "camera", "gnss", "pedals"))


@pytest.mark.parametrize("beside_the_stack", [False, True])
def test_watch_shows_the_values_of_the_topics_or_of_the_running_stack(drive, tmp_path, beside_the_stack):
    devices = drivers.devices_on_topics(["camera"]).model_dump(exclude_defaults=True)
    for port in devices.values():
        port["topics"] = {f"/{drive.bench.namespace}/{name}": kind for name, kind in port["topics"].items()}
    namespace = drive.bench.namespace if beside_the_stack else "watching"
    (tmp_path / "car.yaml").write_text(
        yaml.safe_dump({"set_speed": 10, "namespace": namespace, "devices": devices})
    )
    command = [HEADWAY, "watch", tmp_path / "car.yaml", "--seconds", "6"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as watch:
        drive.until(lambda: watch.poll() is not None)
        last_view = watch.stdout.read().strip().split("\n\n")[-1]
    assert watch.returncode == 0 and "silent" not in last_view
    assert "now: drive" in last_view
    assert ("throttle" if beside_the_stack else "the driver presses neither pedal") in last_view
