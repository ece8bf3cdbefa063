"""Antenna pattern files: angle and gain as CSV, and MSI Planet."""

import re
from os import PathLike
from pathlib import Path

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.points import read_values
from hopscope.formats.table import read_text
from hopscope.models.antenna import Pattern
from hopscope.project.fields import Field

PATTERN_FIELDS = {
    "angle_deg": Field("angle_deg", "Angle", "°", (-360, 360), aliases=("angle", "offaxis", "azimuth"), required=True),
    "gain_db": Field("gain_db", "Gain", "dBi", (-200, 100), aliases=("gain", "relativegain"), required=True),
}
_MSI_CUT = re.compile(r"^\s*HORIZONTAL\s+(\d+)\s*$", re.IGNORECASE | re.MULTILINE)


def is_msi(text: str) -> bool:
    return bool(_MSI_CUT.search(text.replace("\r", "\n")))


def read_pattern(path: str | PathLike[str]) -> Pattern:
    """The file gives the shape; the peak gain comes from the link or station."""
    path = Path(path)
    try:
        text, _ = read_text(path)
        if is_msi(text):
            return _pattern(path.name, _msi_cut(text), ("its horizontal cut stands for every plane",))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    rows, problems = read_values(path, PATTERN_FIELDS)
    if problems:
        raise InputError(str(problems[0]))
    try:
        return _pattern(path.name, [(row["angle_deg"], row["gain_db"]) for row in rows if row], ())
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _msi_cut(text: str) -> list[tuple[float, float]]:
    lines = [(number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    start = next(i for i, (_, words) in enumerate(lines) if _MSI_CUT.match(" ".join(words)))
    count = int(lines[start][1][1])
    points = []
    for number, words in lines[start + 1 : start + 1 + count]:
        try:
            angle_deg, loss_db = (float(word.replace(",", ".")) for word in words)
        except ValueError:
            raise InputError(f"row {number} should hold an angle and an attenuation") from None
        points.append((angle_deg, -abs(loss_db)))
    if len(points) < count:
        raise InputError(f"its horizontal cut stops after {len(points)} of {count} angles")
    return points


def _pattern(name: str, points: list[tuple[float, float]], notes: tuple[str, ...]) -> Pattern:
    """Where the two sides differ, the higher gain counts."""
    if len(points) < 2 or not np.isfinite(points).all():
        raise InputError("a pattern needs at least two angles, each with a gain")
    angle_deg, gain_db = np.array(points).T
    angle_deg = (angle_deg + 180) % 360 - 180
    off_axis_deg = np.unique(np.append(np.abs(angle_deg), [0, 180]))
    sides = []
    for sign in (1, -1):
        if np.any((sign * angle_deg > 0) & (angle_deg > -180)) or (sign == 1 and not np.any(angle_deg % 180)):
            side = np.flatnonzero((sign * angle_deg >= 0) | (angle_deg == -180))
            # An envelope lists an angle twice where it steps down.
            side = side[np.lexsort((-gain_db[side], np.abs(angle_deg[side])))]
            steps_deg = np.abs(angle_deg[side]) + 1e-6 * np.arange(side.size) / side.size
            off_axis_deg = np.union1d(off_axis_deg, steps_deg[1:][np.diff(steps_deg) < 1e-6])
            sides.append((steps_deg, gain_db[side]))
    relative_db = np.max([np.interp(off_axis_deg, *side) for side in sides], axis=0) - gain_db.max()
    if relative_db[0] < -3:
        raise InputError(f"its gain at 0° is {-relative_db[0]:.1f} dB below its peak; 0° must be the boresight")
    if (widest_deg := np.abs(angle_deg).max()) < 179:
        notes += (f"it ends at {widest_deg:g}°, and its last gain is used beyond",)
    return Pattern(name, tuple(off_axis_deg.tolist()), tuple(relative_db.tolist()), notes)
