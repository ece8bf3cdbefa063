"""Building a raster from what its file states, its side files and the user's answers. What is unknown is asked."""

import html
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hopscope.errors import InputError, Question
from hopscope.formats.answers import Answers
from hopscope.formats.faults import fault_in
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.crs_text import height_unit_of, parse_crs
from hopscope.formats.rasters.source import Source
from hopscope.geo.crs import Crs, Geographic, PyprojMissingError, is_in_feet
from hopscope.geo.lengths import FOOT_M, US_FOOT_M
from hopscope.notes import Note, NoteKind
from hopscope.terrain.grid import Grid
from hopscope.terrain.raster import Raster, Sketch

CHUNK_PIXELS = 1 << 20
_COARSEST_PLAIN_DEG = 0.1
_UNITS_M = {
    "m|met(re|er)s?": 1.0,
    "ft|foot|feet|internationalfoot": FOOT_M,
    "ftus|usft|footus|ussurveyf(oo|ee)t": US_FOOT_M,
    "dm|decimet(re|er)s?": 0.1,
    "cm|centimet(re|er)s?": 0.01,
    "mm|millimet(re|er)s?": 0.001,
}

PRJ_IGNORED = NoteKind("raster-prj-ignored", "its .prj cannot be used, and is ignored")
WGS84_ASSUMED = NoteKind("raster-wgs84-assumed", "it names no coordinate system; it is in degrees, so WGS84 is assumed")


class Lattice(NamedTuple):
    """The centre of the first sample, and the steps from it."""

    x0: float
    y0: float
    dx: float
    dy: float


@dataclass(frozen=True, kw_only=True)
class Stored:
    """What a reader found in a file. None is what the file does not state."""

    shape: tuple[int, int]
    lattice: Lattice | None
    chunk_shape: tuple[int, int]
    read_chunk: Callable[[int, int], NDArray[Any]]
    crs: Crs | None = None
    unit_m: float | None = None
    nodata: float | None = None
    scale: float = 1.0
    offset: float = 0.0
    notes: tuple[Note, ...] = ()
    legend: str | None = None
    credit: str = ""
    sketch: Sketch | None = None


def assemble(source: Source, stored: Stored, answers: Answers) -> Raster:
    """Build a `Raster` from what a reader found. Raise `Question` if its coordinate system or unit is unknown."""
    limits.check_shape(*stored.shape)
    aux = source.companion(f"{source.suffix}.aux.xml")
    aux_text = aux.text() if aux else ""
    stored = _with_aux(stored, aux_text)
    lattice = stored.lattice or _world_file(source)
    if not (lattice.dx and lattice.dy and all(abs(value) < 1e9 for value in lattice)):
        raise InputError("its pixel size or origin is not a usable number")
    if not (stored.scale and math.isfinite(stored.scale + stored.offset)):
        raise InputError("its scale or offset is not a usable number")

    crs = stored.crs
    unit_m = stored.unit_m
    notes = stored.notes
    if crs is None:
        prj = source.companion(".prj")
        crs_text = (prj.text().strip() if prj else "") or _element(aux_text, "SRS")
        crs, notes = _unstated_crs(crs_text, lattice, stored.shape, answers, notes)
        unit_m = unit_m or height_unit_of(crs_text)
    grid = Grid(crs, *lattice, *stored.shape)
    _check_place(grid, answered=stored.crs is None and "crs" in answers)
    unit_m = 1.0 if stored.legend else unit_m or _unstated_unit_m(crs, answers)

    def read_chunk(i: int, j: int) -> NDArray[Any]:
        with fault_in(source.label):  # long after the file was opened, so nothing else would name it
            return stored.read_chunk(i, j)

    scale, offset = stored.scale * unit_m, stored.offset * unit_m
    known: dict[str, Any] = {"notes": notes, "credit": stored.credit, "sketch": stored.sketch}
    return Raster(source.label, grid, stored.chunk_shape, read_chunk, stored.nodata, scale, offset, **known)


def check_upright(dx: float, dy: float, skew_x: float, skew_y: float) -> None:
    """Refuse a rotated grid. Rounding errors pass: they move no sample of the largest grid by 1 % of a step."""
    if not (abs(skew_x) <= 1e-9 * abs(dx) and abs(skew_y) <= 1e-9 * abs(dy)):
        raise InputError("its grid is rotated; warp it to north-up first")


def named_unit_m(name: str) -> float | None:
    """Give the length in metres of a named unit, or None. Decibels and heights above ground are refused."""
    word = re.sub(r"[^a-z]", "", name.lower())
    if word.startswith("db") or word == "magl":
        raise InputError(f"its values are in {name}, so it is a map of results, not terrain")
    return next((unit_m for spelling, unit_m in _UNITS_M.items() if re.fullmatch(spelling, word)), None)


def number(text: str, what: str) -> float:
    """Parse a number in a header. `what` names it in the error."""
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        raise InputError(f"its {what} is '{text[:40]}', which is not a number") from None


def whole(text: str, what: str) -> int:
    """Parse a whole number in a header. `what` names it in the error."""
    value = number(text, what)
    if not (abs(value) < 1e18 and value == int(value)):
        raise InputError(f"its {what} is '{text[:40]}', which is not a whole number")
    return int(value)


def _element(xml: str, name: str) -> str:
    """Find an XML element's text with a pattern, not a parser, so that no entity is ever expanded."""
    match = re.search(rf"<{name}\b[^<>]*>([^<]*)<", xml)
    return html.unescape(match[1]).strip() if match else ""


def _with_aux(stored: Stored, xml: str) -> Stored:
    """Add what GDAL or ArcGIS kept in an `.aux.xml` file beside the raster."""
    names = {"nodata": "NoDataValue", "scale": "Scale", "offset": "Offset"}
    found: dict[str, Any] = {key: number(text, name) for key, name in names.items() if (text := _element(xml, name))}
    terms = _element(xml, "GeoTransform").split(",")
    if stored.lattice is None and len(terms) == 6:
        x, dx, skew_x, y, skew_y, dy = (number(term, "GeoTransform") for term in terms)
        check_upright(dx, dy, skew_x, skew_y)
        found["lattice"] = Lattice(x + dx / 2, y + dy / 2, dx, dy)
    return replace(stored, **found, unit_m=named_unit_m(_element(xml, "UnitType")) or stored.unit_m)


def _world_file(source: Source) -> Lattice:
    suffix = source.suffix
    world = source.companion(f"{suffix[:2]}{suffix[-1:]}w", f"{suffix}w", ".wld")
    if world is None:
        raise InputError("it has no georeferencing, and no world file is with it")
    values = [number(word, "world file's entry") for word in world.text().split()]
    if len(values) != 6:
        raise InputError(f"{world.name} should hold six numbers")
    check_upright(values[0], values[3], values[2], values[1])
    return Lattice(values[4], values[5], values[0], values[3])


def _unstated_crs(
    side_text: str, lattice: Lattice, shape: tuple[int, int], answers: Answers, notes: tuple[Note, ...]
) -> tuple[Crs, tuple[Note, ...]]:
    if text := side_text or answers.get("crs", "").strip():
        try:
            return parse_crs(text), notes
        except InputError as error:
            if side_text and answers.get("crs"):
                return _unstated_crs("", lattice, shape, answers, (*notes, PRJ_IGNORED()))
            if side_text and isinstance(error, PyprojMissingError):
                raise
            raise Question(f"{error}. Which coordinate system is it in?", "crs") from None
    x0, y0, dx, dy = lattice
    xs, ys = (x0, x0 + dx * (shape[1] - 1)), (y0, y0 + dy * (shape[0] - 1))
    fits = max(map(abs, ys)) <= 90.001 and min(xs) >= -181 and max(xs) <= 361
    is_local = min(map(abs, xs)) <= abs(dx) and min(map(abs, ys)) <= abs(dy) and abs(dx) >= 0.01  # starts at 0, 0
    if fits and not is_local and max(abs(dx), abs(dy)) <= _COARSEST_PLAIN_DEG:
        return Geographic(), (*notes, WGS84_ASSUMED())
    raise Question(
        f"it names no coordinate system, and starts at x = {x0:.10g}, y = {y0:.10g} in steps of {abs(dx):g}. "
        "Add its .prj file, or name the system, such as EPSG:32632 or UTM 32N",
        "crs",
    )


def _check_place(grid: Grid, answered: bool) -> None:
    with np.errstate(all="ignore"):
        lat, lon = grid.position(np.array([0, 0.5, 1]) * (grid.rows - 1), np.array([0, 0.5, 1]) * (grid.cols - 1))
        fault = None
        if isinstance(grid.crs, Geographic) and (np.abs(lat).max() > 90.001 or np.abs(lon).max() > 540):
            fault = "it claims to be in degrees, but its latitudes pass 90° or its longitudes 360°"
        elif not (np.isfinite(lat[1] + lon[1]) and all(1e-4 < step_m < 1e7 for step_m in grid.spacing_m)):
            fault = "in its coordinate system, its origin and pixel size give no place on Earth"
    if fault:
        raise Question(f"{fault}. Which system is it in?", "crs") if answered else InputError(fault)


def _unstated_unit_m(crs: Crs, answers: Answers) -> float:
    answer = answers.get("height_unit", "")
    if unit_m := named_unit_m(answer):
        return unit_m
    if answer or is_in_feet(crs):
        cause = f"'{answer}' is not a unit" if answer else "its grid is in feet, and it gives no unit for heights"
        raise Question(f"{cause}. Are its heights in feet or metres?", "height_unit", ("ft", "m"))
    return 1.0
