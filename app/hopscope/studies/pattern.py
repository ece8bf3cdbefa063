"""An antenna pattern's curves and headline figures, for plotting and listing."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.models.antennas.pattern import F699_MIN_GAIN_DBI, Cut, Pattern, gain_dbi

_ANGLES_DEG = np.append(0, np.geomspace(0.01, 180, 1200))


@dataclass(frozen=True)
class PatternView:
    """The result of `pattern_view`: a pattern's cuts, in dB relative to its peak gain."""

    name: str
    pattern: Pattern | None
    peak_dbi: float | None
    """None if neither the file nor the user gives it. Gains are then relative."""
    horizontal: Cut
    vertical: Cut | None
    cross: Cut | None

    @property
    def front_to_back_db(self) -> float:
        """The front-to-back ratio, from the horizontal cut's peak to the opposite direction."""
        return max(self.horizontal.relative_db) - float(self.horizontal.at(self.horizontal.peak_deg % 360 - 180))

    def to_json(self) -> dict[str, Any]:
        """Give the pattern's figures and cuts as plain dicts, lists, numbers and text."""
        pattern = self.pattern
        cuts = {"horizontal": self.horizontal, "vertical": self.vertical, "cross": self.cross}
        notes = pattern.notes if pattern else ()
        return {
            "name": self.name,
            "peak_dbi": self.peak_dbi,
            "frequency_mhz": pattern and pattern.frequency_mhz,
            "polarization": pattern and pattern.polarization,
            "horizontal_beamwidth_deg": self.horizontal.beamwidth_deg,
            "vertical_beamwidth_deg": self.vertical and self.vertical.beamwidth_deg,
            "front_to_back_db": self.front_to_back_db,
            "choices": [one.title for one in pattern.choices] if pattern else [],
            "warnings": [str(note) for note in notes],
            "notes": [note.to_json() for note in notes],
            **{name: cut and cut._asdict() for name, cut in cuts.items()},
        }


def pattern_view(pattern: Pattern | None, peak_dbi: float | None = None) -> PatternView:
    """Give an antenna pattern's curves and main figures, for a plot or a report.

    `pattern` comes from `read_pattern`, or is None for the ITU-R F.699 envelope. `peak_dbi` replaces a file's own gain.
    Returns a `PatternView`: `horizontal`, `vertical` and `cross` are the cuts, in degrees and in dB relative to the
    peak. Raises `InputError` if an envelope has no `peak_dbi`, or too low a one.

    See docs/antennas.md.
    """
    name = pattern.name if pattern else "F.699"
    if pattern is None or pattern.envelope:
        if peak_dbi is None or peak_dbi < F699_MIN_GAIN_DBI:
            raise InputError(f"the {name} envelope needs a peak gain of at least {F699_MIN_GAIN_DBI:.1f} dBi")
        curve = _both_sides(_ANGLES_DEG, gain_dbi(pattern, peak_dbi, _ANGLES_DEG) - peak_dbi)
        return PatternView(name, pattern, peak_dbi, curve, None, None)
    horizontal = pattern.horizontal or _both_sides(pattern.off_axis_deg, pattern.relative_db)
    cross = None if pattern.cross_db is None else _both_sides(pattern.off_axis_deg, pattern.cross_db)
    return PatternView(
        name, pattern, pattern.peak_dbi if peak_dbi is None else peak_dbi, horizontal, pattern.vertical, cross
    )


def _both_sides(off_axis_deg: Any, relative_db: Any) -> Cut:
    angles_deg, gains_db = np.asarray(off_axis_deg), np.asarray(relative_db)
    return Cut(
        tuple(np.append(-angles_deg[:0:-1], angles_deg).tolist()), tuple(np.append(gains_db[:0:-1], gains_db).tolist())
    )
