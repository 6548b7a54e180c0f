"""Prints what colcon needs to build and run Headway when the ROS wheels stand in for a distribution.

Usage: wheel_requirements.py PYPROJECT kilted|jazzy
"""

import sys
import tomllib
from pathlib import Path

# ament_cmake_ros_core was split from ament_cmake_ros after Jazzy.
_NAME_IN_JAZZY = {"ament-cmake-ros-core": "ament-cmake-ros"}


def for_jazzy(requirement: str) -> str:
    """Jazzy's wheel in place of Kilted's, without the version, which is Kilted's."""
    if not requirement.startswith("ros-"):
        return requirement
    package = requirement.removeprefix("ros-").partition("==")[0]
    return f"ros-jazzy-{_NAME_IN_JAZZY.get(package, package)}"


path, distribution = sys.argv[1:]
pyproject = tomllib.loads(Path(path).read_text(encoding="utf-8"))
requirements = pyproject["build-system"]["requires"] + pyproject["project"]["dependencies"]
print(*map({"kilted": str, "jazzy": for_jazzy}[distribution], requirements), sep="\n")
