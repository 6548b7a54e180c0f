import csv
import json
import subprocess
from pathlib import Path

import pytest

from headway.bench.sumo import engine
from headway.bench.sumo.run import MISHAPS, TrafficRun, Trial, run_traffic
from headway.bench.sumo.scenario import load_traffic
from headway.bench.sumo.study import Study, plan_trials
from headway.bench.sumo.variants import Variant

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


@pytest.mark.on_the_source
def test_a_collision_of_ours_shows_because_sumo_does_not_prevent_it(monkeypatch):
    monkeypatch.setattr(
        "headway.bench.sumo.car.HeadwayCar.actuate", lambda _, scene, __: scene.own_speed + 0.2
    )
    assert run_traffic(Trial(load_traffic("pipeline", SHORT | {"share": 0.5}))).measures["collisions"] > 0


@pytest.mark.on_the_source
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
        (["traffic", "corridor", "--set", "expect=[{measure: delay, variant: none}]"], "no merge"),
        (
            ["traffic", "corridor", "--set", "expect=[{measure: delay, relative: true, against: no CACC}]"],
            "either `relative` or `against`",
        ),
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


def traced(name, folder, **changes):
    """A run's measures, and its trace by vehicle."""
    trace = folder / "trace.csv"
    measures = run_traffic(Trial(load_traffic(str(name), changes), trace=trace)).measures
    cars = {}
    for row in csv.DictReader(trace.read_text().splitlines()):
        cars.setdefault(row["vehicle"], []).append(row)
    return measures, cars


def crossroads(folder, routes, *options):
    """Four roads of 150 m that meet at B1, where the one from A1 to C1 goes first."""
    grid = "--grid --grid.number=3 --grid.length=150 --default.speed=19 --no-turnarounds -o town.net.xml"
    subprocess.run(
        [Path(sumo.SUMO_HOME) / "bin" / "netgenerate", *grid.split(), *options], cwd=folder, check=True
    )
    (folder / "town.rou.xml").write_text(f'<routes><vType id="car" speedDev="0"/>{routes}</routes>')
    files = '<net-file value="town.net.xml"/><route-files value="town.rou.xml"/>'
    (folder / "town.sumocfg").write_text(f"<configuration>{files}</configuration>")
    return folder / "town.sumocfg"


@pytest.mark.parametrize(("across", "along"), [("B0B1 B1B2", "A1B1 B1C1"), ("A1B1 B1C1", "B0B1 B1B2")])
def test_our_car_waits_for_a_bus_whose_tail_blocks_a_junction(tmp_path, across, along):
    bus = '<vType id="bus" vClass="bus" length="18"/><vehicle id="bus" type="bus" depart="0">'
    bus += f'<route edges="{across}"/><stop lane="{across[-4:]}_0" endPos="8" duration="30"/></vehicle>'
    ours = f'<vehicle id="ours" type="car" depart="22" departSpeed="max"><route edges="{along}"/></vehicle>'
    measures, cars = traced(crossroads(tmp_path, bus + ours), tmp_path)
    assert measures["collisions"] == 0 and min(float(row["v"]) for row in cars["ours"]) < 0.1
    assert float(cars["ours"][-1]["x"]) > 250


@pytest.mark.on_the_source
def test_a_collision_inside_a_junction_is_counted(tmp_path, monkeypatch):
    monkeypatch.setattr("headway.bench.sumo.fleet.Fleet._needs_its_driver", lambda *_: False)
    bus = '<vType id="bus" vClass="bus" length="18"/>'
    bus += '<trip id="bus" type="bus" depart="0" from="B0B1" to="B1B2">'
    bus += '<stop lane="B1B2_0" endPos="8" duration="30"/></trip>'
    ours = '<trip id="ours" type="car" depart="22" from="A1B1" to="B1C1" departSpeed="max"/>'
    measures, _ = traced(crossroads(tmp_path, bus + ours), tmp_path)
    assert (measures["collisions"], measures["collisions_of_sumos_driver"]) == (1, 0)


@pytest.mark.parametrize("before_the_line", [45, 60, 90])
def test_a_car_that_enters_just_before_a_red_light_stops(tmp_path, before_the_line):
    ours = '<trip id="ours" type="car" depart="1" from="A1B1" to="B1C1" departSpeed="max" '
    ours += f'departPos="-{before_the_line}"/>'
    measures, cars = traced(crossroads(tmp_path, ours, "--tls.set=B1"), tmp_path)
    assert measures["red_crossings"] == 0 and float(cars["ours"][0]["v"]) > 17
    assert max(float(row["x"]) for row in cars["ours"] if float(row["t"]) < 40) < before_the_line


def test_a_ramp_car_changes_lane_on_headways_word_and_merges_at_speed_among_humans(tmp_path):
    changes = {"traffic.length": 3300, "share": 0.3, "warm_up": 115, "duration": 120}
    measures, cars = traced("corridor", tmp_path, **changes)
    ramp = [rows for name, rows in cars.items() if name.startswith("ramp")]
    merges = [next((row for row in rows if row["lane"] == "0"), None) for rows in ramp]
    assert all(any(row["mode"] for row in rows) for rows in ramp if len(rows) > 10)
    assert len(merged := [row for row in merges if row and float(row["t"]) > 115]) >= 15
    assert min(float(row["v"]) for row in merged) > 22 and max(float(row["x"]) for row in merged) < 3060
    assert measures["collisions"] == 0


def test_a_person_who_merges_one_of_our_cars_by_hand_signals_as_any_other_does(tmp_path):
    road = {"length": 1000, "ramp.merge_point": 600, "demand": [{"main": 3000, "ramp": 400}]}
    changes = {f"traffic.{key}": value for key, value in road.items()}
    _, cars = traced("corridor", tmp_path, **changes, merge=False, warm_up=0, duration=80)
    beside = {row["t"] for rows in cars.values() for row in rows if row["lane"] == "-1"}
    main = [row for name, rows in cars.items() if name.startswith("main") for row in rows]
    assert any(row["mode"] == "merge" and float(row["x"]) < 540 and row["t"] in beside for row in main)


def test_a_short_hard_braking_dies_away_along_a_platoon(tmp_path):
    waves = {"at": 700, "every": 1000, "speed": 28, "braking": 4, "seconds": 0}
    changes = {"traffic.length": 1200, "traffic.waves": waves, "warm_up": 0, "duration": 42}
    _, cars = traced("pipeline", tmp_path, **changes)
    lowest = [min(float(row["v"]) for row in cars[f"main0_0.{place}"]) for place in (0, 8)]
    assert lowest[0] == 28 and lowest[1] > 28


def test_cars_behind_a_silent_driver_use_the_car_beyond_and_the_report_tells_of_waves(headway, tmp_path):
    short = ["traffic.length=600", "traffic.waves.at=300", "warm_up=15", "duration=35"]
    sets = [part for each in short for part in ("--set", each)]
    assert headway("traffic", "mixed-traffic", *sets, "--compare", "--jobs", 1, "--out", "out")[0] == 0
    runs = json.loads((tmp_path / "out" / "summary.json").read_text())["runs"]
    found = {run["variant"]: run for run in runs if run["share"]}
    assert found["as given"]["caccu_share"] > 0.2 and found["no CACCu"]["caccu_share"] == 0
    assert found["as given"]["speed_loss"] > 10 and found["as given"]["braking_behind_headway"] > 0
    assert "Braking behind ours" in (tmp_path / "out" / "report.html").read_text()


def test_each_share_of_the_corridor_has_a_baseline_with_its_own_demand():
    trials = plan_trials(load_traffic("corridor"), [0.3, 1], [0, 1], compare=False)
    baselines = [trial for trial in trials if trial.variant == Variant.NO_HEADWAY]
    assert [(each.scenario.share, each.seed) for each in baselines] == [(1, 0), (1, 1), (0.3, 0), (0.3, 1)]
    assert {each.scenario.driver for each in baselines} == {"human"}


def test_a_bound_may_set_one_variant_against_another_and_waits_for_their_runs(headway, tmp_path):
    bound = "expect=[{measure: throughput, variant: no CACC, against: as given, at_least: 1}]"
    command = ["traffic", "pipeline", *SETS, "--set", bound, "--jobs", 1, "--out", "out"]
    assert headway(*command)[0] == 0
    status, output, _ = headway(*command, "--compare")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    flows = {run["variant"]: run["throughput"] for run in summary["runs"] if run["share"]}
    assert summary["expectations"][0]["value"] == pytest.approx(flows["no CACC"] / flows["as given"])
    assert status == 1 and "missed  Throughput at share 1, 'no CACC' against 'as given'" in output


def test_a_driver_whom_our_platoons_leave_no_gap_is_shown_but_is_no_deadlock_of_ours(headway):
    road = ["traffic.length=1000", "traffic.ramp.merge_point=600", "traffic.demand=[{main: 3300, ramp: 60}]"]
    changes = [*road, "merge=false", "harmonization=false", "warm_up=0", "duration=450", "expect=[]"]
    status, output, _ = headway("traffic", "corridor", *(f"--set={each}" for each in changes), "--out", "out")
    assert status == 0 and "known miss  Teleports of SUMO's drivers: 1" in output


def test_a_bound_on_each_seed_is_missed_by_one_seed_alone():
    scenario = load_traffic("corridor")
    clean = dict.fromkeys(MISHAPS, 0) | {"delay": 5}
    runs = [
        TrafficRun(Trial(scenario, seed, Variant.AS_GIVEN), clean | {"throughput": flow}, None)
        for seed, flow in enumerate((3300, 3190))
    ]
    verdict = next(Study("corridor", scenario, runs).verdicts())
    assert (verdict.value, verdict.outcome) == (3190, "missed")


def test_workers_with_several_threads_give_what_one_core_does(headway, tmp_path):
    from distributed import LocalCluster

    options = ("traffic", "pipeline", *SETS, "--share", "0.3,0.7")
    loopback = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=1, threads_per_worker=3, host="127.0.0.1", **loopback) as cluster:
        assert headway(*options, "--cluster", cluster.scheduler_address, "--out", "cluster")[0] == 0
    headway(*options, "--jobs", 1, "--out", "alone")
    found = (
        json.loads((tmp_path / name / "summary.json").read_text())["runs"] for name in ("cluster", "alone")
    )
    cluster_runs, alone_runs = ([run["energy"] for run in runs] for runs in found)
    assert cluster_runs == alone_runs
