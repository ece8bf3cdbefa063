"""Geodetic datums. Their ellipsoids are built in; moving between them goes through pyproj."""

import math
import re
import warnings
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.geo.crs import PYPROJ_MISSING
from hopscope.geo.geodesic import CLARKE_1866, WGS84, Ellipsoid


class Datum(NamedTuple):
    """A geodetic datum, with the EPSG code of its geographic system."""

    name: str
    epsg: int
    ellipsoid: Ellipsoid


class Shift(NamedTuple):
    """A position in another datum, with the method that moved it and that method's accuracy."""

    lat: float
    lon: float
    method: str
    accuracy_m: float | None


_GRS80 = Ellipsoid(6378137.0, 1 / 298.257222101)
_BUILT_IN = (
    Datum("WGS84", 4326, WGS84),
    Datum("NAD83", 4269, _GRS80),
    Datum("NAD27", 4267, CLARKE_1866),
    Datum("ETRS89", 4258, _GRS80),
    Datum("ED50", 4230, Ellipsoid(6378388.0, 1 / 297)),  # International 1924
    Datum("OSGB36", 4277, Ellipsoid(6377563.396, 1 / 299.3249646)),  # Airy 1830
    Datum("GDA94", 4283, _GRS80),
    Datum("AGD66", 4202, Ellipsoid(6378160.0, 1 / 298.25)),  # Australian National
    Datum("Tokyo", 4301, Ellipsoid(6377397.155, 1 / 299.1528128)),  # Bessel 1841
)


def datum_named(name: str) -> Datum:
    """Find a built-in datum by name, or any geographic system as `EPSG:n`."""
    key = re.sub(r"[\s_-]", "", name).upper()
    for datum in _BUILT_IN:
        if key in (datum.name.upper(), f"EPSG:{datum.epsg}"):
            return datum
    if not re.fullmatch(r"EPSG:[0-9]{4,6}", key):
        known = ", ".join(datum.name for datum in _BUILT_IN)
        raise InputError(f"there is no datum '{name}'; choose from {known}, or give a code such as EPSG:4618")
    pyproj = _pyproj(f"the datum {key}")
    try:
        crs = pyproj.CRS(key)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{key} is not a coordinate system that PROJ knows") from None
    if not crs.is_geographic or crs.axis_info[0].unit_name != "degree" or crs.prime_meridian.longitude:
        raise InputError(f"{key} ({crs.name}) is not latitude and longitude in degrees from Greenwich")
    major_m = crs.ellipsoid.semi_major_metre
    minor_m = crs.ellipsoid.semi_minor_metre
    return Datum(crs.name, int(key[5:]), Ellipsoid(major_m, 1 - minor_m / major_m))


def shift(lat: float, lon: float, source: Datum, target: Datum) -> Shift:
    """Move a position to another datum, by the most accurate published method that PROJ can run at that place."""
    if source.epsg == target.epsg:
        return Shift(lat, lon, "none needed", 0.0)
    what = f"transforming from {source.name} to {target.name}"
    pyproj = _pyproj(what)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a grid file would do better: the accuracy is reported instead
        # A "ballpark" transformation returns the coordinates unchanged, which can be hundreds of metres out.
        choices = pyproj.transformer.TransformerGroup(
            source.epsg,
            target.epsg,
            always_xy=True,
            allow_ballpark=False,
            area_of_interest=pyproj.aoi.AreaOfInterest(lon, lat, lon, lat),
        ).transformers
    for choice in sorted(choices, key=lambda choice: choice.accuracy if choice.accuracy >= 0 else math.inf):
        new_lon, new_lat = choice.transform(lon, lat)
        if math.isfinite(new_lon + new_lat):
            steps = [step for step in choice.description.split(" + ") if not step.startswith("axis order")]
            return Shift(new_lat, new_lon, " + ".join(steps), choice.accuracy if choice.accuracy >= 0 else None)
    if _BUILT_IN[0] not in (source, target):
        # Some pairs, such as NAD27 and NAD83, are joined directly only by a grid file that PROJ does not ship.
        first = shift(lat, lon, source, _BUILT_IN[0])
        last = shift(first.lat, first.lon, _BUILT_IN[0], target)
        accuracy_m = None if first.accuracy_m is None or last.accuracy_m is None else first.accuracy_m + last.accuracy_m
        return Shift(last.lat, last.lon, f"{first.method} + {last.method}", accuracy_m)
    raise InputError(f"PROJ has no published method for {what} at this place; check the datum and the signs")


def _pyproj(what: str) -> Any:
    try:
        import pyproj
    except ImportError:
        raise InputError(f"{what} {PYPROJ_MISSING}. The command `hopscope coordinates` can do it") from None
    return pyproj
