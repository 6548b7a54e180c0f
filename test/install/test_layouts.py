import json
import re
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
RVIZ = yaml.safe_load((ROOT / "config/layouts/headway.rviz").read_text())["Visualization Manager"]
FOXGLOVE = json.loads((ROOT / "config/layouts/headway.foxglove.json").read_text())
PANELS = FOXGLOVE["configById"]


@pytest.fixture(scope="module")
def types():
    """Each topic's type, as the generated reference gives it."""
    page = (ROOT / "docs/reference.md").read_text()
    found = re.findall(r"`([\w/]+)` [|(] ?(\w+_msgs/\w+)", page)
    return {f"/headway/{topic}": kind for topic, kind in found}


def test_each_rviz_display_listens_to_a_topic_of_its_own_type(types):
    displays = [display for display in RVIZ["Displays"] if "Topic" in display]
    assert len(displays) == 2
    for display in displays:
        assert types[display["Topic"]["Value"]].split("/")[1] == display["Class"].split("/")[1]
        assert display["Topic"]["Reliability Policy"] == "Best Effort"


def test_neither_layout_needs_the_map_frame():
    assert RVIZ["Global Options"]["Fixed Frame"] == "odom"
    assert RVIZ["Views"]["Current"]["Target Frame"] == PANELS["3D!scene"]["followTf"] == "base_link"


def test_each_foxglove_panel_listens_to_a_topic_of_its_own_type(types):
    assert [types[topic] for topic in PANELS["3D!scene"]["topics"]] == ["visualization_msgs/MarkerArray"]
    assert types[PANELS["map!fix"]["followTopic"]] == "sensor_msgs/NavSatFix"


@pytest.mark.parametrize(
    "path", [each["value"] for panel in PANELS.values() for each in panel.get("paths", ())]
)
def test_each_foxglove_series_is_a_field_of_its_topic(path, types):
    topic, *fields = path.split(".")
    kind = types[topic].removeprefix("headway_msgs/")
    for field in fields:
        definition = (ROOT / "src/headway_msgs/msg" / f"{kind}.msg").read_text()
        declared = re.search(rf"^(\w+)(\[.*?\])? {field.removesuffix('[0]')}\b", definition, re.M)
        assert declared and bool(declared[2]) == field.endswith("[0]")
        kind = declared[1]
    assert kind in ("float64", "uint8", "string")


def test_foxglove_places_every_panel_once():
    def leaves(node):
        return [node] if isinstance(node, str) else leaves(node["first"]) + leaves(node["second"])

    assert sorted(leaves(FOXGLOVE["layout"])) == sorted(PANELS)
