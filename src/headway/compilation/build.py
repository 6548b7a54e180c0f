"""Makes a build of the present source, and removes those of earlier ones."""

import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from headway.compilation.hints import with_hints
from headway.compilation.selection import compiled_modules
from headway.core.compiled import BUILDS, PACKAGE, source_digest
from headway.core.errors import InputError, StackError

_LINES_SHOWN = 5  # of the compiler's last, which name the file and the cause


def build(jobs: int) -> Path:
    """Returns the build's folder. It appears whole or not at all, so an interrupted build does no harm."""
    if not (find_spec("mypyc") and find_spec("setuptools")):
        raise InputError("compiling needs mypyc: run `pip install '.[compile]'` in the Headway checkout")
    with tempfile.TemporaryDirectory(prefix="headway-") as name:
        staged = Path(name) / PACKAGE.name
        shutil.copytree(PACKAGE, staged, ignore=shutil.ignore_patterns("__pycache__", BUILDS.name))
        # The digest is the copy's, so an edit made during the build cannot be mistaken for a part of it.
        folder = BUILDS / source_digest(staged)
        if not folder.is_dir():
            _install(_compile(staged, jobs), folder)
    return folder


def _compile(staged: Path, jobs: int) -> Path:
    """Returns a folder of extension modules."""
    # It names the notebook's functions, through which mypyc would check all of Headway and of ROS.
    (staged / "__init__.py").write_text("")
    modules = compiled_modules(staged)
    for module in modules:
        file = staged / module
        try:
            hinted = with_hints(file.read_text("utf-8"))
        except SyntaxError as error:
            raise InputError(f"cannot compile {PACKAGE / module}: {error}") from None
        file.write_text(hinted, "utf-8")
    out = staged.with_name("out")
    program = [sys.executable, "-P", str(Path(__file__).with_name("extensions.py")), str(out), str(jobs)]
    files = [f"{staged.name}/{module}" for module in modules]
    ended = subprocess.run([*program, *files], cwd=staged.parent, capture_output=True, text=True)
    if ended.returncode:
        said = (ended.stdout + ended.stderr).splitlines()
        errors = [line for line in said if "error" in line] or said
        raise StackError(f"compiling failed, so the source will run: {'; '.join(errors[-_LINES_SHOWN:])}")
    return out


def _install(extensions: Path, folder: Path) -> None:
    try:
        shutil.rmtree(BUILDS, ignore_errors=not BUILDS.exists())
        partial = shutil.copytree(extensions, folder.with_suffix(".partial"))
        partial.rename(folder)
    except OSError as error:
        raise InputError(f"cannot write the build to {BUILDS}: {error.strerror}") from None
