"""Where the shared test data lies, and skipping a test without it."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def require(present, what):
    if not present and os.environ.get("CI"):
        pytest.fail(f"{what} is missing in CI")
    if not present:
        pytest.skip(f"{what} is not here")


def shared(name):
    require(SHARED.is_dir(), "the shared test data (../shared)")
    return SHARED / name


def shared_rows(name):
    with shared(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
