"""Prints what colcon needs to build and run Headway when the ROS wheels stand in for a distribution.

Usage: wheel_requirements.py PYPROJECT kilted|jazzy
"""

import sys
import tomllib
from pathlib import Path

# Jazzy has no ament_cmake_ros_core. The package that it was split from asks for three test packages too,
# and Jazzy's generator of Python messages for python_cmake_module; their wheels declare none of these.
_IN_JAZZY = {
    "rosidl-core-generators": ["rosidl-core-generators", "python-cmake-module"],
    "ament-cmake-ros-core": [
        "ament-cmake-ros",
        "ament-cmake-gmock",
        "ament-cmake-gtest",
        "ament-cmake-pytest",
    ],
}


def for_jazzy(requirement: str) -> list[str]:
    """Jazzy's wheels in place of one of Kilted's, without the version, which is Kilted's."""
    if not requirement.startswith("ros-"):
        return [requirement]
    package = requirement.removeprefix("ros-").partition("==")[0]
    return [f"ros-jazzy-{name}" for name in _IN_JAZZY.get(package, [package])]


path, distribution = sys.argv[1:]
pyproject = tomllib.loads(Path(path).read_text(encoding="utf-8"))
requirements = pyproject["build-system"]["requires"] + pyproject["project"]["dependencies"]
if distribution == "jazzy":
    requirements = [name for requirement in requirements for name in for_jazzy(requirement)]
print(*requirements, sep="\n")
