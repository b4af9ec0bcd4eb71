"""Brings .venv up to date. It needs only the standard library, and is quick if nothing changed."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
# Written last, so that an interrupted set-up starts afresh.
STAMP = VENV / "h264dv.stamp"


def wanted_stamp() -> str:
    """A venv holds absolute paths, so a moved or copied checkout needs a new one."""
    inputs = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    places = [os.fsencode(ROOT), os.fsencode(Path(sys.executable).resolve())]
    return hashlib.sha256(b"\0".join([*places, *inputs])).hexdigest()


def is_current() -> bool:
    whole = all(path.exists() for path in (STAMP, PYTHON, VENV / "bin" / "h264dv"))
    return whole and STAMP.read_text() == wanted_stamp()


def create() -> None:
    # Debian ships Python without ensurepip; its own pip can fill the venv instead.
    own_pip = find_spec("ensurepip") is not None
    if not own_pip and find_spec("pip") is None:
        sys.exit(f"{sys.executable} has no pip; on Debian: sudo apt-get install python3-venv")
    print(f"Setting up {VENV}", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    shutil.rmtree(VENV, ignore_errors=True)
    venv.create(VENV, with_pip=own_pip, symlinks=True)
    pip = [PYTHON, "-m", "pip"] if own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    install = [*map(str, pip), "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    # Packages on PYTHONPATH would count as installed.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    for what in (["-r", "requirements.txt"], ["--no-build-isolation", "--editable", "."]):
        subprocess.run([*install, *what], cwd=ROOT, env=env, stdout=sys.stderr, check=True)
    STAMP.write_text(wanted_stamp())


def main() -> None:
    with Path(__file__).open("rb") as lock:  # two makes may start at once
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not is_current():
            create()


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError, KeyboardInterrupt) as error:
        cause = error if isinstance(error, OSError) else "pip failed or was interrupted"
        sys.exit(f"{VENV}: {cause}; the next make starts the set-up afresh")
