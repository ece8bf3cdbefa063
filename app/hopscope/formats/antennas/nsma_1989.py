"""NSMA WG16.89.003, the older layout: ten lines of header, then cuts that start with a polarization and a count."""

import re
from itertools import pairwise

from hopscope.errors import InputError
from hopscope.formats.antennas.cuts import Lines, Measured, Points, first_number, gain_dbi, points_of

_CUT = re.compile(r"((?:EL)?[HV]{2})[\s;,]+(\d{1,6})", re.IGNORECASE)
_BAND = re.compile(r"(\d+\.?\d*)(?:\s*-\s*(\d+\.?\d*))?\s*(MHZ|GHZ|)")


def is_nsma_1989(lines: Lines) -> bool:
    """Tell whether the lines are an NSMA WG16.89.003 file."""
    return any(_CUT.fullmatch(line) for _, line in lines[3:15])


def read_nsma_1989(lines: Lines) -> list[Measured]:
    """Read the file's patterns: one for each polarisation."""
    starts = [index for index, (_, line) in enumerate(lines) if _CUT.fullmatch(line)]
    cuts: dict[str, Points] = {}
    for start, end in pairwise([*starts, len(lines)]):
        number, line = lines[start]
        name, count = re.split(r"[\s;,]+", line.upper())
        if name in cuts:
            raise InputError(f"the cut at row {number} repeats an earlier one")
        cuts[name] = points_of(lines[start + 1 : end], "a gain")
        if len(cuts[name]) < int(count):
            raise InputError(f"the cut at row {number} stops after {len(cuts[name])} of {count} angles")
    # The header ends with the band, the gain and the beamwidth.
    band_text, gain_text = (line.upper() for _, line in lines[starts[0] - 3 : starts[0] - 1])
    band = _BAND.fullmatch(band_text)
    gain = first_number(gain_text)
    middle = band and (float(band[1]) + float(band[2] or band[1])) / 2 * (1000 if band[3] == "GHZ" else 1)
    return [
        Measured(
            horizontal=cuts[port * 2],
            vertical=cuts.get(f"EL{port * 2}") or None,
            cross=cuts.get(port + other) or None,
            peak_dbi=gain_dbi(gain, "DBD" in gain_text) if band and gain is not None else None,
            frequency_mhz=middle or None,
            polarization=port,
            title=port,
        )
        for port, other in (("H", "V"), ("V", "H"))
        if port * 2 in cuts
    ]
