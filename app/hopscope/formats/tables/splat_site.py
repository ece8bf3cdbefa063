"""SPLAT! site files (.qth): name, latitude, longitude west of Greenwich, and antenna height."""

import re

from hopscope.errors import InputError
from hopscope.formats.tables.sheet import Sheet
from hopscope.geo.text import parse_angle

_ANGLE = re.compile(r"[-+]?\d[\d.,]*(?:\s+-?\d[\d.,]*){0,2}")
_HEIGHT = re.compile(r"(\d[\d.,]*)\s*(m|meters?|metres?|ft|feet|)", re.IGNORECASE)


def qth_sheet(text: str) -> Sheet | None:
    """None if the text is something else."""
    lines = [line.strip() for line in text[:2000].splitlines() if line.strip()]
    if len(lines) < 4 or not all(line[0].isalpha() or line[0] in ";#" for line in lines[4:]):  # remarks may follow
        return None
    lat, west, height = (line.partition(";")[0].strip() for line in lines[1:4])
    above = _HEIGHT.fullmatch(height)
    if not (above and _ANGLE.fullmatch(lat) and _ANGLE.fullmatch(west)) or re.search(r"[,;\t]\S", lines[0]):
        return None
    west_deg = parse_angle(west, "lon")
    if abs(west_deg) > 360:
        raise InputError(f"its longitude is {west}, which is beyond 360°")
    notes = [] if above[2] else ["its height has no unit, which to SPLAT! means feet"]
    cells = [
        lines[0],
        lat,
        f"{(180 - west_deg) % 360 - 180:.9f}".rstrip("0").rstrip("."),
        f"{above[1]} {above[2] or 'ft'}",
    ]
    return Sheet("site", [(0, ["name", "lat", "lon", "antenna height"]), (1, cells)], notes)
