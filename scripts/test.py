"""Runs the linters and all tests, the browser's included. Other arguments than its own two go to pytest."""

import argparse
import os
import subprocess
import sys
import tempfile

from environment import IS_WINDOWS, hand_over, program, set_up

LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def lint_and_build() -> bool:
    """Run the linters, and tell whether all passed. A build beside them fills the cache before two tests race to."""
    with tempfile.TemporaryDirectory() as site:
        build = subprocess.Popen([program("python"), "-m", "hopscope", "build", site])
        statuses = [subprocess.call([program(name), *arguments]) for name, *arguments in LINTERS]
        return not any([build.wait(), *statuses])


def main() -> None:
    """Install what is needed, and run the checks."""
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--only-lint", action="store_true", help="Run no tests.")
    part.add_argument("--no-lint", action="store_true", help="Run only the tests.")
    args, for_pytest = parser.parse_known_args()
    set_up("[test]")
    if IS_WINDOWS:
        os.environ["PYTHONUTF8"] = "1"  # the tests' own files are UTF-8
    if not args.only_lint and subprocess.call([program("python"), "tests/support/chromium.py"]):
        sys.exit(1)
    if not (args.no_lint or lint_and_build()):
        sys.exit(1)
    if not args.only_lint:
        os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")  # two test processes already use two cores
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process that a test starts compiles Hopscope again
        hand_over("-m", "pytest", "--numprocesses", "2", "--dist", "loadgroup", *for_pytest)


if __name__ == "__main__":
    main()
