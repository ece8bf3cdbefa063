"""Makes the clone's own Python environment, `.venv`. `python scripts/environment.py "[test]"` does only that.

This must also run on an old Python, to say that it is too old.
"""

import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
OLDEST_PYTHON = (3, 11)
IS_WINDOWS = sys.platform == "win32"


def program(name: str) -> str:
    """Give the path of a program in the environment."""
    return str(VENV / "Scripts" / f"{name}.exe" if IS_WINDOWS else VENV / "bin" / name)


def set_up(extras: str = "") -> None:
    """Install Hopscope with these extras, unless that is done, and go to the clone's folder."""
    os.chdir(ROOT)
    if not (Path(program("python")).exists() and Path(program("pip")).exists()):
        _create()
    wanted = (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"installed{extras}"
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing Hopscope{extras} into .venv", file=sys.stderr, flush=True)
        # Most of the packages' modules are never imported, so compiling them all would waste time.
        install = ["-m", "pip", "install", "--quiet", "--no-compile", "--editable", f".{extras}"]
        if subprocess.call([program("python"), *install]):
            stop("pip could not install Hopscope. Its reason is above.")
        stamp.write_bytes(wanted)
    os.environ["PATH"] = str(Path(program("python")).parent) + os.pathsep + os.environ.get("PATH", "")


def _create() -> None:
    if sys.version_info < OLDEST_PYTHON:
        stop("Hopscope needs Python 3.11 or newer. Install it, and run this script with it.")
    if subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        stop("Python's venv module is missing. On Debian or Ubuntu: apt-get install python3-venv")


def hand_over(*arguments: str) -> None:
    """End this script by running the environment's Python. Ctrl+C and the exit status are that program's."""
    command = [program("python"), *arguments]
    if IS_WINDOWS:  # its `exec` would give the prompt back while the program still runs
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def stop(reason: str) -> None:
    """End this script with a message."""
    print(reason, file=sys.stderr)
    sys.exit(2)


if __name__ == "__main__":
    set_up("".join(sys.argv[1:]))
