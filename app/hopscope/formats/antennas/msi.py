"""MSI Planet: keyword lines, then each cut as angle and attenuation. Vertical angles run downward."""

import re
from itertools import takewhile

from hopscope.errors import InputError
from hopscope.formats.antennas.cuts import Lines, Measured, Points, first_number, gain_dbi, points_of

_CUT = re.compile(r"(HORIZONTAL|VERTICAL)[\s;,]+(\d{1,6})", re.IGNORECASE)
_KEYWORD = re.compile(r"([A-Za-z_]{3,})[\s;,:=]*(.*)")


def is_msi(lines: Lines) -> bool:
    """Tell whether the lines are an MSI Planet pattern."""
    return any(_CUT.fullmatch(line) for _, line in lines)


def read_msi(lines: Lines) -> Measured:
    """Read an MSI Planet pattern."""
    cuts: dict[str, Points] = {}
    header: dict[str, str] = {}
    for index, (number, line) in enumerate(lines):
        if start := _CUT.fullmatch(line):
            plane = start[1].lower()
            count = int(start[2])
            if plane in cuts:
                raise InputError(f"row {number} starts a second {plane} cut; keep one pattern in a file")
            rows = list(takewhile(lambda row: not _KEYWORD.match(row[1]), lines[index + 1 :]))
            if len(rows) < count:
                raise InputError(f"its {plane} cut stops after {len(rows)} of {count} angles")
            cuts[plane] = [(angle, -abs(loss)) for angle, loss in points_of(rows, "an attenuation")]
        elif keyword := _KEYWORD.match(line):
            header.setdefault(keyword[1].upper(), keyword[2].upper())
    if "horizontal" not in cuts:
        raise InputError("it has no horizontal cut")
    gain, frequency = (first_number(re.sub(r"^\(\w+\)", "", header.get(key, ""))) for key in ("GAIN", "FREQUENCY"))
    return Measured(
        horizontal=cuts["horizontal"],
        vertical=[(-angle, gain_db) for angle, gain_db in cuts.get("vertical", [])] or None,
        peak_dbi=None if gain is None else gain_dbi(gain, in_dbd="DBI" not in header["GAIN"]),
        frequency_mhz=frequency and frequency * (1000 if "GHZ" in header["FREQUENCY"] else 1),
    )
