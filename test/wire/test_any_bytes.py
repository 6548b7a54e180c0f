"""No byte string makes a decoder raise anything but its own error."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st
from pynmeagps import calc_checksum

from headway.localization.stage import Localization
from headway.messages import CanFrame, Chassis, Pose
from headway.parameters.stack import StackConfig
from headway.sensors.chassis import ChassisReader
from headway.v2x.stage import V2xBridge
from headway.wire import DecodeError, hyundai, lidar, mobileye, nmea, pedals
from headway.wire.j2735.bsm import Bsm, decode_bsm, encode_bsm

CONFIG = StackConfig()
SOUND_BSM = encode_bsm(Bsm(1, 0, 0.0, 37.0, 127.0, speed=1.0, heading=0.0, hard_braking=True))
FIELDS = st.sampled_from(
    [
        "",
        "0",
        "4",
        "-1",
        "A",
        "N",
        "E",
        "M",
        "T",
        "nan",
        "inf",
        "1e999",
        "120000.00",
        "3714.4",
        "12646.2",
        "99999999",
        ".",
    ]
)


def outcome(decode, data):
    """Any other exception fails the test."""
    try:
        return decode(data)
    except DecodeError as error:
        assert str(error)
        return None


def frames(ids):
    return st.lists(
        st.builds(CanFrame, st.sampled_from(ids), st.binary(max_size=8) | st.binary(min_size=8, max_size=8))
    )


@st.composite
def datagrams(draw):
    data = bytearray(
        draw(st.sampled_from([b"", b"\x03\x00\x20", b"\x03\x80\x2b", b"\x03\x81\x00\x40"])) + SOUND_BSM
    )
    for _ in range(draw(st.integers(0, 6))):
        data[draw(st.integers(0, len(data) - 1))] = draw(st.integers(0, 255))
    return bytes(data[: draw(st.integers(0, 100))]) + draw(st.binary(max_size=20))


@st.composite
def sentences(draw):
    kind = draw(st.sampled_from(["GGA", "RMC", "VTG", "GST", "HDT"]))
    body = ",".join([f"GN{kind}", *draw(st.lists(FIELDS, min_size=1, max_size=16))])
    return f"${body}*{calc_checksum(body)}\r\n".encode()


@settings(max_examples=500)
@given(datagrams() | st.binary())
def test_j2735(datagram):
    assert isinstance(outcome(decode_bsm, datagram), Bsm | None)
    bridge = V2xBridge(CONFIG, 0)
    bridge.on_pose(0.0, Pose(0.0, 0.0, 37.0, 127.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.02, 0.01))
    assert all(not neighbours.cars for neighbours in bridge.on_datagram(0.1, datagram))


@settings(max_examples=300)
@given(st.lists(sentences() | st.binary(), max_size=6))
def test_nmea(pieces):
    stage = Localization(CONFIG)
    for step, piece in enumerate(pieces):
        assert isinstance(outcome(nmea.decode_sentence, piece), nmea.Reading | None)
        stage.on_serial(step, piece)
        assert all(math.isfinite(pose.x + pose.y) for pose in stage.on_chassis(step, Chassis(step, 5.0)))


@given(frames([0x738, 0x739, 0x73A, 0x73C, 0x766, 0x500, 0x501]))
def test_camera_and_lidar(stream):
    camera, scanner = mobileye.ImageDecoder(), lidar.ScanDecoder()
    for frame in stream:
        assert isinstance(outcome(camera.feed, frame), mobileye.Image | None)
        assert isinstance(outcome(scanner.feed, frame), lidar.Scan | None)


@given(frames(hyundai.FRAME_IDS))
def test_chassis(stream):
    reader = ChassisReader(CONFIG)
    for step, frame in enumerate(stream):
        assert all(0 <= state.speed < 150 for state in reader.on_frame(step / 500, frame))


@given(st.binary(max_size=9))
def test_pedal_bus(data):
    for frame_id, decode in (
        (0x200, pedals.decode_command),
        (0x201, pedals.decode_request),
        (0x202, pedals.decode_status),
    ):
        for payload in (data, data[:7] + bytes([pedals.checksum(frame_id, data)])):
            decoded = outcome(decode, payload)
            assert decoded is None or decoded.counter == payload[6]
