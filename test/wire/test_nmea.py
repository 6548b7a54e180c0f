import math
from dataclasses import astuple

import pytest
from support import json_lines

from headway.messages import FixQuality
from headway.wire import DecodeError, nmea


def readings(stream, piece=10**9):
    splitter = nmea.SentenceSplitter()
    sentences = [
        found for at in range(0, len(stream), piece) for found in splitter.feed(stream[at : at + piece])
    ]
    return list(filter(None, map(nmea.decode_sentence, sentences)))


@pytest.mark.parametrize("name", ["trimble_rtk", "skytraq_heading", "hemisphere_startup"])
def test_real_receivers_give_the_positions_that_gpsd_finds(recordings, name):
    folder = recordings / "wire" / "gnss"
    ours = [
        each for each in readings((folder / f"{name}.nmea").read_bytes()) if isinstance(each, nmea.Position)
    ]
    theirs = [fix for fix in json_lines(folder / f"{name}.expected.jsonl") if "altHAE" in fix]
    for fix in ours:
        assert any(
            max(abs(fix.latitude - other["lat"]), abs(fix.longitude - other["lon"])) < 1e-8
            and abs(fix.height - other["altHAE"]) < 0.01
            for other in theirs
        )
    assert len(ours) > 5


@pytest.mark.parametrize("name", ["f9p_walking_rtk.bin", "static_rtk_fixed.nmea", "trimble_r2_gst.nmea"])
def test_a_real_stream_reads_the_same_however_it_is_cut(recordings, name):
    stream = (recordings / "wire" / "gnss" / name).read_bytes()
    assert readings(stream, piece=7) == readings(stream) != []


@pytest.mark.parametrize(("latitude", "longitude"), [(37.2400001, 126.77), (-33.9999999, -0.0000001)])
def test_an_epoch_comes_back_as_sent(latitude, longitude):
    position = nmea.Position(43199.9, latitude, longitude, 50.0, FixQuality.RTK_FIXED)
    accuracy, course, fix = readings(nmea.encode_epoch(position, nmea.Course(math.pi / 2, 10.0), 0.02))
    assert astuple(fix) == pytest.approx(astuple(position), abs=1e-8)
    assert (accuracy.sigma, course.heading, course.speed) == pytest.approx((0.02, math.pi / 2, 10), abs=1e-3)


def test_a_wrong_checksum_is_refused():
    with pytest.raises(DecodeError):
        nmea.decode_sentence(b"$GPHDT,90.0,T*00")
