import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = {re.match(r"[\w.-]+", each)[0] for each in PROJECT["dependencies"]}
MANIFEST = ROOT / "src/headway/package.xml"
DECLARED = {each.text for each in ElementTree.parse(MANIFEST).iter("exec_depend")}
PYPI_NAMES = {"can": "python-can", "serial": "pyserial", "yaml": "pyyaml"}


def test_each_python_library_has_its_rosdep_key_or_is_said_to_have_none():
    keyed = {match[1] for key in DECLARED if (match := re.fullmatch(r"python3?-(.+?)(-pip)?", key))}
    keyless = re.search(r"no rosdep key: (.+)\. -->", MANIFEST.read_text())[1].split(", ")
    named = [PYPI_NAMES.get(name, name) for name in keyed] + keyless
    assert sorted(named) == sorted(name for name in REQUIRED if not name.startswith("ros-"))


def test_each_ros_package_is_declared_for_pip_and_for_colcon():
    wheels = {name.removeprefix("ros-").replace("-", "_") for name in REQUIRED if name.startswith("ros-")}
    built_by_pip = {"headway_msgs", "tf2_msgs"}
    for_launch_files = {"launch", "launch_ros", "ros2launch", "util-linux"}
    assert {
        key for key in DECLARED if not key.startswith("python")
    } == wheels | built_by_pip | for_launch_files


@pytest.mark.parametrize("package", ["headway", "headway_msgs"])
def test_the_manifests_have_the_projects_version(package):
    assert ElementTree.parse(ROOT / "src" / package / "package.xml").findtext("version") == PROJECT["version"]


def test_jazzys_requirements_name_no_wheel_or_version_of_kilted():
    command = [sys.executable, "packaging/wheel_requirements.py", "pyproject.toml", "jazzy"]
    names = subprocess.check_output(command, cwd=ROOT, text=True).split()
    assert {"ros-jazzy-rclpy[fastrtps]", "ros-jazzy-ament-cmake-ros", "numpy>=1.26"} <= set(names)
    assert all(name.startswith("ros-jazzy-") and "=" not in name for name in names if name.startswith("ros-"))


def test_the_program_in_the_ament_index_keeps_the_callers_ros_out_and_its_domain_in(tmp_path):
    (folder := tmp_path / "a prefix/lib/headway").mkdir(parents=True)
    (program := tmp_path / "a prefix/bin/headway").parent.mkdir()
    program.write_text('#!/bin/sh\necho "$1|$ROS_DOMAIN_ID|$PYTHONPATH$LD_LIBRARY_PATH$ROS_DISTRO"\nexit 3\n')
    program.chmod(0o755)
    theirs = {"PYTHONPATH": "/ros", "LD_LIBRARY_PATH": "/ros", "ROS_DISTRO": "jazzy", "ROS_DOMAIN_ID": "7"}
    command = [shutil.copy(ROOT / "packaging/headway", folder), "my car"]
    ran = subprocess.run(command, env=os.environ | theirs, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (3, "my car|7|\n")
