"""Coordinate systems as text: a `.prj` file, or a user's answer. WGS84 and UTM are recognised without pyproj."""

import re

from hopscope.errors import InputError
from hopscope.geo.crs import Crs, Geographic, Proj, Utm, from_epsg, projected
from hopscope.geo.lengths import FOOT_M

_LIKE_WGS84 = re.compile(
    r"(d)?(wgs(19)?84|worldgeodeticsystem1984|etrs(19)?89|europeanterrestrialreferencesystem1989"
    r"|nad(19)?83|northamerican(datum)?1983|gda(1994|94|2020)|sirgas2000)(ensemble|2011)?"
)
_NAD27 = re.compile(r"d?(nad(19)?27|northamerican(datum)?1927)")
_UTM_PARAMETERS = {"falseeasting": 500000, "scalefactor": 0.9996, "latitudeoforigin": 0}


def parse_crs(text: str) -> Crs:
    """Parse a coordinate system: `EPSG:32632`, `32632`, `WGS84`, `UTM 32N`, PROJ terms, WKT or ArcInfo's keywords."""
    text = text.strip()
    if code := re.fullmatch(r"(?:epsg\s*:?\s*)?(\d{4,6})", text, re.IGNORECASE):
        return from_epsg(int(code[1]))
    if _squeeze(text) in ("wgs84", "degrees"):
        return Geographic()
    if utm := re.fullmatch(r"(?:wgs84)?utm(?:zone)?(\d\d?)(n|s|north|south)", _squeeze(text)):
        return _utm(int(utm[1]), utm[2][0] == "s")
    if text.lower().startswith("projection"):
        return _arcinfo(_keywords(text))
    if not re.match(r"\+|\w+\s*\[|\w+:\d", text):
        raise InputError(f"'{text[:60]}' is not a coordinate system. Write one such as EPSG:32632 or UTM 32N")
    return _plain_wkt(text) or Proj(text)


def height_unit_of(text: str) -> float | None:
    """Give the length in metres of the height unit that a coordinate system's text states, or None."""
    if unit := re.search(r'VERT(?:_?CS|CRS)\s*\[.*?UNIT\s*\[\s*"[^"]*"\s*,\s*(\d+\.?\d*)', text, re.DOTALL):
        return float(unit[1]) or None
    return {"meters": 1.0, "feet": FOOT_M}.get(_keywords(text).get("zunits", ""))


def _squeeze(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())


def _keywords(text: str) -> dict[str, str]:
    return {words[0]: words[1] for line in text.lower().splitlines() if len(words := line.split()) > 1}


def _utm(zone: int, south: bool) -> Utm:
    if not 1 <= zone <= 60:
        raise InputError(f"there is no UTM zone {zone}")
    return Utm(zone, south)


def _plain_wkt(text: str) -> Crs | None:
    text = re.split(r"VERT_?CS\s*\[", text)[0]

    def numbers(keyword: str) -> list[tuple[str, float]]:
        found = re.findall(rf'\b{keyword}\s*\[\s*"([^"]*)"\s*,\s*(-?\d+\.?\d*)\s*[,\]]', text)
        return [(_squeeze(name), float(value)) for name, value in found]

    datum = re.search(r'\bDATUM\s*\[\s*"([^"]*)"', text)
    units = [value for _, value in numbers("UNIT")]
    name = _squeeze(datum[1]) if datum else ""
    is_nad27 = bool(_NAD27.fullmatch(name)) and "TOWGS84" not in text
    if not ((is_nad27 or _LIKE_WGS84.fullmatch(name)) and units and abs(units[0] - 0.0174533) < 1e-6):
        return None
    if any(value for _, value in numbers("PRIMEM")):
        return None
    if "PROJCS" not in text:
        return from_epsg(4267 if is_nad27 else 4326) if "GEOGCS" in text else None
    given = dict(numbers("PARAMETER"))
    zone = (given.get("centralmeridian", 0) + 183) / 6
    north_m = given.get("falsenorthing")
    is_utm = re.search(r'PROJECTION\s*\[\s*"Transverse_Mercator"', text) and _UTM_PARAMETERS.items() <= given.items()
    if is_utm and units[1:] == [1] and zone in range(1, 61) and north_m in (0, 1e7):
        return utm_on(4267 if is_nad27 else 4326, int(-zone if north_m else zone))
    return None


def _arcinfo(given: dict[str, str]) -> Crs:
    datum = {"wgs84": 4326, "nad83": 4269, "nad27": 4267, "wgs72": 4322}.get(given.get("datum", ""))
    shifts = [given.get(key, "0").strip("0.") for key in ("xshift", "yshift")]
    if datum and given.get("projection") == "geographic" and given.get("units", "dd") == "dd" and not any(shifts):
        return from_epsg(datum)
    is_utm = given.get("projection") == "utm" and given.get("units", "meters") == "meters" and not any(shifts)
    if datum and is_utm and re.fullmatch(r"-?\d\d?", given.get("zone", "")):
        return utm_on(datum, int(given["zone"]))
    raise InputError("its ArcInfo projection is not geographic or UTM on WGS84, WGS72, NAD83 or NAD27")


def utm_on(datum: int, zone: int) -> Crs:
    """Make a UTM system on a datum.

    `datum` is the EPSG code of a geographic system. A negative zone is in the south.
    """
    utm = _utm(abs(zone), zone < 0)
    if datum == 4267 and 1 <= zone <= 22:
        return from_epsg(26700 + zone)
    if from_epsg(datum) == Geographic():
        return utm
    south = " +south" if utm.south else ""
    return projected(f"+proj=utm +zone={utm.zone}{south}", datum)
