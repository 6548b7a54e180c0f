"""Prints the Python libraries that Headway needs beside an installed ROS 2."""

import sys
import tomllib
from pathlib import Path

project = tomllib.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["project"]
print(*(name for name in project["dependencies"] if not name.startswith("ros-")), sep="\n")
