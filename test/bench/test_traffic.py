import csv
import json
import subprocess
from pathlib import Path

import pytest

from headway.bench.sumo import engine
from headway.bench.sumo.run import Trial, run_traffic
from headway.bench.sumo.scenario import load_traffic

sumo = pytest.importorskip("sumo", reason=engine.MISSING)
SHORT = {"traffic.length": 500, "warm_up": 20, "duration": 20}
SETS = [part for key, value in SHORT.items() for part in ("--set", f"{key}={value}")]
ROUTES = """<routes>
  <flow id="=east" from="A1B1" to="B1C1" begin="0" end="60" period="6"/>
  <flow id="turning" from="B0B1" to="C1C2" begin="0" end="60" period="9"/>
  <flow id="crossing" from="C0C1" to="C1C2" begin="0" end="60" period="7"/>
</routes>"""


@pytest.fixture
def town(tmp_path):
    """A grid with a light in its middle, and right of way elsewhere."""
    grid = "--grid --grid.number=3 --grid.length=150 -L 2 --tls.set=B1 --tls.default-type=actuated"
    subprocess.run(
        [Path(sumo.SUMO_HOME) / "bin" / "netgenerate", *grid.split(), "-o", tmp_path / "town.net.xml"],
        check=True,
    )
    (tmp_path / "town.rou.xml").write_text(ROUTES)
    (tmp_path / "town.sumocfg").write_text(
        '<configuration><net-file value="town.net.xml"/><route-files value="town.rou.xml"/></configuration>'
    )
    return tmp_path


def test_a_sweep_gives_the_same_in_parallel_and_stands_beside_the_paper(headway, tmp_path):
    for jobs in (1, 2):
        headway("traffic", "pipeline", *SETS, "--share", "0.3,0.7", "--jobs", jobs, "--out", jobs)
    one, two = (json.loads((tmp_path / jobs / "summary.json").read_text()) for jobs in "12")
    assert [run["energy"] for run in one["runs"]] == [run["energy"] for run in two["runs"]]
    assert [run["share"] for run in one["runs"]] == [0.7, 0.3, 0, 0.7] and one["speed_against_sumo_cacc"] > 0
    assert one["throughput"] > one["runs"][2]["throughput"] and (one["collisions"], one["teleports"]) == (
        0,
        0,
    )
    assert "3,192 veh/h" in (tmp_path / "1" / "report.html").read_text()


def test_a_collision_of_ours_shows_because_sumo_does_not_prevent_it(monkeypatch):
    monkeypatch.setattr(
        "headway.bench.sumo.car.HeadwayCar.actuate", lambda _, scene, __: scene.own_speed + 0.2
    )
    assert run_traffic(Trial(load_traffic("pipeline", SHORT | {"share": 0.5}))).measures["collisions"] > 0


def test_so_does_a_crossing_on_red(monkeypatch):
    monkeypatch.setattr("headway.bench.sumo.car.HeadwayCar.actuate", lambda _, scene, __: scene.own_speed)
    assert (
        run_traffic(Trial(load_traffic("arterial", {"warm_up": 0, "duration": 40}))).measures["red_crossings"]
        > 0
    )


def test_our_cars_get_through_a_users_own_town_and_its_names_stay_text(headway, town):
    status, _, errors = headway("traffic", "town.sumocfg", "--trace", "--out", "out")
    summary = json.loads((town / "out" / "summary.json").read_text())
    rows = list(csv.DictReader((town / "out" / "trace.csv").read_text().splitlines()))
    assert (status, summary["other_collisions"], summary["waiting"]) == (0, 0, 0), errors
    assert len({row["vehicle"] for row in rows}) == 26 and float(rows[-1]["t"]) < 300
    assert sum(bool(row["mode"]) for row in rows) > len(rows) / 2 and "'=east.0" in {
        row["vehicle"] for row in rows
    }


@pytest.mark.parametrize(
    ("routes", "cause"), [("<routes><flow", "town.rou.xml"), (ROUTES.replace("A1B1", "nowhere"), "nowhere")]
)
def test_what_sumo_cannot_load_gets_one_line(headway, town, routes, cause):
    (town / "town.rou.xml").write_text(routes)
    status, _, errors = headway("traffic", "town.sumocfg")
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["traffic", "sandwich"], "headway sim"),
        (["sim", "corridor"], "headway traffic corridor"),
        (["traffic", "corridor", "--share", "30%"], "from 0 to 1"),
        (["traffic", "corridor", "--set", "share=30"], "share"),
        (["traffic", "corridor", "--set", "traffic.length=2000"], "a place of its own on the road"),
        (["traffic", "lost.sumocfg"], "there is no file"),
    ],
)
def test_a_slip_gets_one_line(headway, arguments, cause):
    status, _, errors = headway(*arguments)
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


def test_without_sumo_traffic_says_how_to_get_it_and_the_suite_skips(headway, monkeypatch):
    monkeypatch.setattr(engine, "is_installed", lambda: False)
    assert headway("traffic", "pipeline") == (2, "", f"headway: {engine.MISSING}\n")
    status, output, errors = headway("suite", "pipeline")
    assert status == 0 and output.startswith("1 skipped") and engine.MISSING in errors
