import cantools
import pytest

from headway.errors import InputError
from headway.messages import EXTENDED, CanFrame, Detection
from headway.parameters.lidar import ObjectList, own_object_list
from headway.wire import lidar
from headway.wire.object_list import ScanDecoder

START = 'VERSION ""\nNS_ :\nBS_:\nBU_: L\n'
SLOTS = START + "".join(
    f"BO_ {EXTENDED + 0x18FF00 + slot} Track_{slot}: 8 L\n"
    f' SG_ Range_{slot} : 7|16@0+ (1,0) [0|0] "cm" L\n SG_ Side_{slot} : 23|16@0- (1,0) [0|0] "cm" L\n'
    f' SG_ Rate_{slot} : 39|16@0- (0.1,0) [0|0] "km/h" L\n SG_ State_{slot} : 55|8@0+ (1,0) [0|0] "" L\n'
    for slot in range(3)
)
PARTS = START + (
    'BO_ 16 List: 1 L\n SG_ Number : 0|8@1+ (1,0) [0|0] "" L\n'
    'BO_ 17 Place: 4 L\n SG_ ID : 0|8@1+ (1,0) [0|0] "" L\n SG_ PosX : 8|16@1- (0.1,0) [0|0] "m" L\n'
    ' SG_ PosY : 24|8@1- (0.1,0) [0|0] "m" L\n'
    'BO_ 18 Box: 2 L\n SG_ ID : 0|8@1+ (1,0) [0|0] "" L\n SG_ Size : 8|8@1+ (0.1,0) [0|0] "m" L\n'
)
JOINED = {"dbc": PARTS, "header": "List", "count": "Number", "messages": ["Place", "Box"], "id": "ID"}
JOINED |= {"x": "PosX", "y": "PosY", "length": "Size", "reference": "centre"}


def frame(dbc, name, *values):
    message = cantools.database.load_string(dbc).get_message_by_name(name)
    signals = dict(zip((signal.name for signal in message.signals), values, strict=True))
    return CanFrame(
        message.frame_id | EXTENDED * message.is_extended_frame, message.encode(signals, strict=False)
    )


def scans(mapping, frames):
    return [scan.objects for scan in map(ScanDecoder(mapping).feed, frames) if scan]


def test_our_own_object_comes_back_as_the_middle_of_its_rear():
    ((found,),) = scans(own_object_list(), lidar.encode_scan([Detection(3, -12, 2, length=4)], 7))
    assert (found.x, found.y) == pytest.approx((-12, 2), abs=0.05)


def test_big_endian_slots_in_other_units_and_with_long_identifiers():
    names = {"x": "Range_*", "y": "Side_*", "vx": "Rate_*", "valid": "State_*", "y_positive": "right"}
    mapping = ObjectList(dbc=SLOTS, messages=["Track_*"], **names)
    turn = [frame(SLOTS, f"Track_{slot}", 2500, 150, -36, slot == 1) for slot in range(3)]
    assert scans(mapping, turn[1:] + turn + turn[:2] + turn) == [(Detection(1, 25, -1.5, -10),)] * 2


def test_an_object_in_two_messages_is_joined_by_its_id_and_waits_for_both():
    frames = [frame(PARTS, "List", 2), frame(PARTS, "Place", 9, 30, 1), frame(PARTS, "Place", 4, 50, -3)]
    frames += [frame(PARTS, "Box", 4, 10), frame(PARTS, "Box", 9, 4)]
    found = scans(ObjectList(**JOINED), frames[:-1] + frames + [frame(PARTS, "List", 0)])
    assert found == [(Detection(9, 28, 1, length=4), Detection(4, 45, -3, length=10)), ()]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": "Posx"}, "no signal 'Posx'; the nearest is 'Pos"),
        ({"messages": ["Plaec"]}, "no message 'Plaec'; the nearest is 'Place'"),
        ({"id": None}, "no id to join by"),
        ({"dbc": "time,speed\n1,2\n"}, "is not a DBC file"),
    ],
)
def test_a_wrong_mapping_is_refused_by_name(change, words):
    with pytest.raises(InputError, match=words):
        ScanDecoder(ObjectList(**JOINED | change))
