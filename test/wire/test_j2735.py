import math
from dataclasses import astuple

import pytest
from support import json_lines

from headway.wire import DecodeError
from headway.wire.j2735 import records, uper
from headway.wire.j2735.bsm import Bsm, decode_bsm, encode_bsm

SAMPLES = ("bsm", "bsm_obu_signed_moving", "bsm_obu_unsigned", "wsmp_commsignia")


def real_bsms(recordings, name):
    samples = json_lines(recordings / "wire" / "j2735" / f"{name}.jsonl")
    return [sample for sample in samples if sample["message_id"] == 20]


@pytest.mark.parametrize("name", SAMPLES)
def test_real_messages_decode_to_their_published_core_and_encode_to_the_same_bytes(recordings, name):
    samples = real_bsms(recordings, name)
    for sample in samples:
        body = uper.decode(records.FRAME, bytes.fromhex(sample["uper"]))["value"]
        message, expected = uper.decode(records.BSM, body), sample["expected"]["coreData"]
        assert message["coreData"] == expected | {"id": bytes.fromhex(expected["id"])}
        assert uper.encode(records.BSM, message) == body
    assert samples


@pytest.mark.parametrize("name", SAMPLES[1:])
def test_a_real_wrapper_hides_nothing(recordings, name):
    for sample in real_bsms(recordings, name):
        assert decode_bsm(bytes.fromhex(sample["wrapped"])) == decode_bsm(bytes.fromhex(sample["uper"]))


def test_a_real_message_is_in_si_units_and_ros_axes(recordings):
    bsm = decode_bsm(bytes.fromhex(real_bsms(recordings, "bsm_obu_signed_moving")[0]["uper"]))
    assert (bsm.latitude, bsm.longitude, bsm.speed) == pytest.approx((41.155315, -104.6634864, 22.74))
    assert math.degrees(bsm.heading) == pytest.approx(90 - 247.7375)


def test_real_messages_of_other_kinds_are_passed_over(recordings):
    for name in ("map", "spat"):
        for sample in json_lines(recordings / "wire" / "j2735" / f"{name}.jsonl"):
            assert decode_bsm(bytes.fromhex(sample["uper"])) is None


def test_our_message_is_a_plain_40_byte_frame_that_comes_back_as_sent():
    sent = Bsm(7, 5, 12.3, 37.5, 127.0, 50.0, 0.05, 20.0, 1.0, -1.5, 0.1, 4.4, 1.8)
    datagram = encode_bsm(sent)
    assert (datagram[:3].hex(), len(datagram)) == ("001425", 40)
    assert astuple(decode_bsm(datagram)) == pytest.approx(astuple(sent), abs=2e-4)


def test_hard_braking_and_unavailable_values_survive_the_wire():
    sent = Bsm(1, 0, None, None, None, hard_braking=True)
    assert decode_bsm(encode_bsm(sent)) == sent


def test_an_oversized_datagram_is_refused_unread():
    with pytest.raises(DecodeError, match="over 2304 bytes"):
        decode_bsm(encode_bsm(Bsm(1, 0, 0, 0, 0)).ljust(3000, b"\0"))
