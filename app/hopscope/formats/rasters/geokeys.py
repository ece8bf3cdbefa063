"""GeoTIFF's georeferencing tags and keys (OGC 19-008r4). `keys` is tifffile's `geotiff_metadata`."""

from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.formats.rasters.assembly import Lattice, check_upright
from hopscope.formats.rasters.crs_text import parse_crs
from hopscope.geo.crs import LIKE_WGS84, Crs, Proj, Utm, from_epsg, in_unit, projected
from hopscope.geo.geodesic import SEMI_MAJOR_M
from hopscope.geo.lengths import FOOT_M, US_FOOT_M
from hopscope.notes import Note, NoteKind

Keys = dict[str, Any]
_USER_DEFINED, _PROJECTED, _GEOGRAPHIC, _PIXEL_IS_POINT, _DEGREE = 32767, 1, 2, 2, 9102
_METRES_PER_UNIT = {9001: 1.0, 9002: FOOT_M, 9003: US_FOOT_M, 9036: 1000.0}
# Every EPSG height system that is not in metres.
_VERTICAL_CRS_M = dict.fromkeys((5702, 6360, 8052), US_FOOT_M) | dict.fromkeys(
    (5754, 6130, 6131, 6132, 8050, 8228), FOOT_M
)
# fmt: off
_METHODS = {
    1: "tmerc", 3: "omerc +no_uoff", 7: "merc", 8: "lcc", 9: "lcc", 10: "laea", 11: "aea", 12: "aeqd", 13: "eqdc",
    14: "stere", 15: "stere", 16: "sterea", 17: "eqc", 18: "cass", 19: "gnom", 20: "mill", 21: "ortho", 22: "poly",
    23: "robin", 24: "sinu", 26: "nzmg", 28: "cea", 9815: "omerc",
}
# fmt: on
_PARAMETERS = {
    "lat_1": ("ProjStdParallel1",),
    "lat_2": ("ProjStdParallel2",),
    "lat_0": ("ProjNatOriginLat", "ProjFalseOriginLat", "ProjCenterLat"),
    "lon_0": ("ProjStraightVertPoleLong", "ProjNatOriginLong", "ProjFalseOriginLong", "ProjCenterLong"),
    "k_0": ("ProjScaleAtNatOrigin", "ProjScaleAtCenter"),
    "x_0": ("ProjFalseEasting", "ProjFalseOriginEasting", "ProjCenterEasting"),
    "y_0": ("ProjFalseNorthing", "ProjFalseOriginNorthing", "ProjCenterNorthing"),
    "alpha": ("ProjAzimuthAngle",),
    "gamma": ("ProjRectifiedGridAngle",),
}

NO_DATUM_SHIFT = NoteKind(
    "raster-no-datum-shift",
    "its datum has no stated shift to WGS84, so none is made; it may lie some hundred metres off",
)


def lattice_of(keys: Keys) -> Lattice | None:
    """Find the first sample's centre and the steps, or None if the tags do not give them."""
    if "ModelTransformation" in keys:
        (dx, skew_x, _, x), (skew_y, dy, _, y) = np.reshape(keys["ModelTransformation"], (4, 4))[:2]
        check_upright(dx, dy, skew_x, skew_y)
    elif "ModelPixelScale" in keys and np.size(keys.get("ModelTiepoint", ())) == 6:
        col, row, _, x, y, _ = map(float, np.ravel(keys["ModelTiepoint"]))
        dx, dy = keys["ModelPixelScale"][0], -keys["ModelPixelScale"][1]
        if dy > 0:
            raise InputError("its pixel height is negative, which programs read in opposite ways; save it again")
        x, y = x - col * dx, y - row * dy
    else:
        return None
    if keys.get("GTRasterTypeGeoKey") != _PIXEL_IS_POINT:
        x, y = float(x) + float(dx) / 2, float(y) + float(dy) / 2
    return Lattice(float(x), float(y), float(dx), float(dy))


def height_scale_of(keys: Keys) -> tuple[float, float]:
    """Find the scale and offset of the heights.

    As in GDAL, they come from the third axis of a GeoTIFF 1.1 file with a vertical system.
    """
    steps, tie = np.ravel(keys.get("ModelPixelScale", ())), np.ravel(keys.get("ModelTiepoint", ()))
    is_vertical = "VerticalCSTypeGeoKey" in keys and keys.get("KeyRevisionMinor") == 1
    if not (is_vertical and steps.size == 3 and tie.size == 6 and steps[2]):
        return 1.0, 0.0
    return float(steps[2]), float(tie[5]) - float(tie[2]) * float(steps[2])


def height_unit_of(keys: Keys) -> float | None:
    """Give the length in metres of the height unit, or None if the keys state none."""
    system = int(keys.get("VerticalCSTypeGeoKey", _USER_DEFINED))
    by_system = _VERTICAL_CRS_M.get(system, 1.0) if 0 < system < _USER_DEFINED else None
    return _METRES_PER_UNIT.get(keys.get("VerticalUnitsGeoKey", 0)) or by_system


def crs_of(keys: Keys) -> tuple[Crs | None, tuple[Note, ...]]:
    """Find the coordinate system, or None if the keys name none, with notes on what was assumed."""
    model = keys.get("GTModelTypeGeoKey")
    # A projection that has no GeoTIFF code is only described in a citation.
    has_projection = "ProjectedCSTypeGeoKey" in keys or "PROJCS" in str(keys.get("PCSCitationGeoKey"))
    is_projected = model == _PROJECTED or (model != _GEOGRAPHIC and has_projection)
    unit_m = _METRES_PER_UNIT.get(keys.get("ProjLinearUnitsGeoKey", 9001)) or keys.get("ProjLinearUnitSizeGeoKey")
    if code := _code(keys, "ProjectedCSType" if is_projected else "GeographicType"):
        crs = from_epsg(code)
        if is_projected and "ProjLinearUnitsGeoKey" in keys and unit_m:  # it may override the system's own
            crs = in_unit(crs, float(unit_m))
        return crs, ()
    for citation in (keys.get("PCSCitationGeoKey"), keys.get("GTCitationGeoKey")):
        if str(citation).startswith("ESRI PE String = "):
            return parse_crs(str(citation).partition("=")[2].strip(" |")), ()
    datum, notes = _datum(keys)
    if datum is None or keys.get("GeogAngularUnitsGeoKey", _DEGREE) != _DEGREE:
        return None, ()
    if not is_projected:
        crs = from_epsg(datum) if isinstance(datum, int) else Proj(f"+proj=longlat {datum}")
        return (crs, notes) if model == _GEOGRAPHIC else (None, ())
    projection = _code(keys, "Projection") or _projection(keys, unit_m or 1.0)
    if projection is None or not unit_m:
        return None, ()
    hemisphere, zone = divmod(_code(keys, "Projection") - 16000, 100)
    if datum in LIKE_WGS84 and unit_m == 1 and hemisphere in (0, 1) and 1 <= zone <= 60:
        return Utm(zone, south=hemisphere == 1), notes
    return projected(projection, datum, float(unit_m)), notes


def _code(keys: Keys, name: str) -> int:
    """Give the EPSG code under a key, or 0."""
    code = int(keys.get(f"{name}GeoKey", 0))
    return code if code < _USER_DEFINED else 0


def _datum(keys: Keys) -> tuple[int | str | None, tuple[Note, ...]]:
    """Find the datum, as the EPSG code of a geographic system or as PROJ terms."""
    if code := _code(keys, "GeographicType"):
        return code, ()
    if 6200 < (code := _code(keys, "GeogGeodeticDatum")) < 6400:  # these are numbered as their systems
        return code - 2000, ()
    major_m = keys.get("GeogSemiMajorAxisGeoKey")
    if major_m is None or keys.get("GeogPrimeMeridianLongGeoKey"):
        return None, ()
    flattening = keys.get("GeogInvFlatteningGeoKey")
    minor_m = keys.get("GeogSemiMinorAxisGeoKey", major_m)
    shift = np.ravel(keys.get("GeogTOWGS84GeoKey", ())).tolist()
    if major_m == SEMI_MAJOR_M and (flattening or minor_m != major_m) and not any(shift):
        return 4326, ()
    terms = f"+a={major_m!r} " + (f"+rf={flattening!r}" if flattening else f"+b={minor_m!r}")
    if shift:
        return f"{terms} +towgs84={','.join(map(repr, shift))}", ()
    return terms, (NO_DATUM_SHIFT(),)


def _projection(keys: Keys, unit_m: float) -> str | None:
    method = int(keys.get("ProjCoordTransGeoKey", 0))
    if method not in _METHODS:
        return None
    terms = {}
    for name, candidates in _PARAMETERS.items():
        if values := [float(keys[f"{key}GeoKey"]) for key in candidates if f"{key}GeoKey" in keys]:
            terms[name] = values[0] * (unit_m if name in ("x_0", "y_0") else 1)
    lat_0 = terms.get("lat_0", 0.0)
    if method == 9:
        terms["lat_1"] = lat_0
    elif method == 15 and abs(lat_0) != 90:  # polar, with the latitude of true scale given as the origin
        terms |= {"lat_ts": lat_0, "lat_0": 90.0 if lat_0 > 0 else -90.0}
    elif method in (7, 17, 28) and "lat_1" in terms:
        terms["lat_ts"] = terms.pop("lat_1")
    elif method in (3, 9815):
        terms["lonc"] = terms.pop("lon_0", 0.0)
    return " ".join([f"+proj={_METHODS[method]}", *(f"+{name}={value!r}" for name, value in terms.items())])
