"""Headway as a program of its own."""

import subprocess
import sys
from pathlib import Path

import pytest

HEADWAY = Path(sys.executable).with_name("headway")


def start(*arguments, wait_for, folder):
    process = subprocess.Popen([HEADWAY, *arguments], stderr=subprocess.PIPE, text=True, cwd=folder)
    said = []
    for line in process.stderr:
        said.append(line)
        if wait_for in line:
            process.said = "".join(said)
            return process
    pytest.fail("".join(said))
