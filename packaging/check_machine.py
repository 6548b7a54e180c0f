"""Says in one line what this machine lacks, before pip fails with a hundred."""

import importlib.util
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

NEEDS = [
    (sys.version_info >= (3, 11), "Python 3.11 or later; choose one with `make setup PYTHON=python3.11`"),
    (
        (platform.system(), platform.machine()) == ("Linux", "x86_64"),
        "x86-64 Linux for the ROS wheels; elsewhere, build with colcon (docs/install.md)",
    ),
    (shutil.which("cc") and shutil.which("c++"), "C and C++ compilers: `sudo apt install build-essential`"),
    (importlib.util.find_spec("ensurepip"), "Python's venv module: `sudo apt install python3-venv`"),
    (
        Path(sysconfig.get_path("include"), "Python.h").exists(),
        "Python's headers: `sudo apt install python3-dev`",
    ),
]

for present, need in NEEDS:
    if not present:
        sys.exit(f"Headway needs {need}")
