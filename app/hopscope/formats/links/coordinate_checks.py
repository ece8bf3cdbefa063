"""Finding coordinates that are swapped, have the wrong sign, or disagree with the listed lengths."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from hopscope.errors import InputError
from hopscope.formats.links.bulk_edit import ACTIONS, FIXES, fix_of, fixed_cells
from hopscope.formats.links.cells import cell_text
from hopscope.formats.tables.quantities import parse_value
from hopscope.formats.tables.records import Row
from hopscope.formats.tables.sheet import listed
from hopscope.geo.lengths import FOOT_M, MILE_KM
from hopscope.notes import Note, NoteKind
from hopscope.phrases import phrase
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, columns_at

Place = tuple[float, float]
Ends = tuple[Place, Place]
_LONGEST_KM, _APART_KM, _NEAR_KM = 300, 800, 200
_LENGTH_UNITS_KM = {"km": 1, "m": 0.001, "miles": MILE_KM, "ft": FOOT_M / 1000}
_COORDINATES = [name for end in ENDS for name in (columns_at(end).lat, columns_at(end).lon)]

IMPOSSIBLE = NoteKind(
    "coordinates-impossible", "{links}: the coordinates are impossible. With {fix}, they would be valid."
)
ENDS_FAR_APART = NoteKind(
    "coordinates-far-apart", "{links}: the ends are over {limit:g km} apart. With {fix}, they would be near each other."
)
OFF_TERRAIN = NoteKind(
    "coordinates-off-terrain", "{links}: the ends lie off the terrain. With {fix}, they would lie on it."
)
FAR_FROM_OTHERS = NoteKind(
    "coordinates-far-from-others",
    "{links}: the ends lie far from the other links. With {fix}, they would lie among them.",
)
FIXED = NoteKind(
    "coordinates-fixed",
    "{links}: now with {fix}.",
    "info",
    meaning="`hopscope links --fix` swapped coordinates or changed their signs.",
)
LENGTHS_FIT_SWAPPED = NoteKind(
    "listed-lengths-fit-swapped", "its listed lengths fit the coordinates only with latitude and longitude swapped"
)
LENGTHS_DIFFER = NoteKind(
    "listed-lengths-differ", "the listed length differs from that between the coordinates for {links}"
)


class Suspicion(NamedTuple):
    """Links whose coordinates look wrong in the same way, and the fix that would mend them."""

    note: Note
    fix: str
    """A key of `FIXES`."""
    ends: str
    rows: list[int]
    """The indexes of the rows."""

    @property
    def action(self) -> str:
        """The words on the button that applies the fix."""
        return ACTIONS[self.fix] + ("" if self.ends == "ab" else f" at {self.ends.upper()}")


class _Cure(NamedTuple):
    rank: tuple[bool, bool]
    """Whether the link would still lie off the terrain, and far from the others. The lowest is best."""
    fix: str
    ends: str


def find_suspect_coordinates(rows: Sequence[Row], box: Sequence[float] | None = None) -> list[Suspicion]:
    """Find links whose coordinates make sense only after one fix. `box` is the terrain's bounds."""
    cells = list(map(_coordinates, rows))
    places = [_ends(item) for item in cells]
    good = [ends[0] for ends in places if ends and length_km(*ends) < _LONGEST_KM]
    centre = (median(lat for lat, _ in good), median(lon for _, lon in good)) if len(good) > 2 else None
    if centre and 2 * sum(length_km(place, centre) < _NEAR_KM for place in good) <= len(good):
        centre = None  # the links are spread widely
    found: dict[tuple[NoteKind, str, str], list[int]] = {}
    for index, (item, ends) in enumerate(zip(cells, places, strict=True)):
        if not all(item.values()) or not (why := _oddity(ends, box, centre)):
            continue
        cures = []
        for which in ("ab", "a", "b"):
            for fix in FIXES:
                after = _moved(ends, fix, which) if ends else _ends(item | fixed_cells(item, fix, which))
                if after and length_km(*after) < _LONGEST_KM:
                    on_terrain = bool(box and _inside(after, box))
                    near = bool(centre and length_km(after[0], centre) < _NEAR_KM)
                    cured = {OFF_TERRAIN: on_terrain, FAR_FROM_OTHERS: near}.get(why, True)
                    if cured:
                        cures.append(_Cure((not on_terrain, not near), fix, which))
        if cures:
            best = [cure for cure in cures if cure.rank == min(cures).rank]
            # If nothing shows which end is wrong, both fixes are offered.
            for cure in best[:1] if best[0].ends == "ab" else best[:2]:
                found.setdefault((why, cure.fix, cure.ends), []).append(index)
    return [
        Suspicion(_note(kind, fix, which, [rows[i] for i in indexes]), fix, which, indexes)
        for (kind, fix, which), indexes in found.items()
    ]


def fix_coordinates(rows: Sequence[Row], box: Sequence[float] | None) -> tuple[list[Row], list[Note]]:
    """Apply the fix to each link that has exactly one. Give the rows, and notes on what was done."""
    found = find_suspect_coordinates(rows, box)
    result = list(rows)
    notes = []
    offers = Counter(index for item in found for index in item.rows)
    for item in found:
        if sure := [index for index in item.rows if offers[index] == 1]:
            for index in sure:
                result[index] = rows[index].written(fix_of(rows[index], item.fix, item.ends))
            notes.append(_note(FIXED, item.fix, item.ends, [rows[index] for index in sure]))
    return result, notes


def _oddity(ends: Ends | None, box: Sequence[float] | None, centre: Place | None) -> NoteKind | None:
    if ends is None:
        return IMPOSSIBLE
    if length_km(*ends) > _LONGEST_KM:
        return None if box and _inside(ends, box) else ENDS_FAR_APART
    if box:
        return None if _inside(ends, box) else OFF_TERRAIN
    return FAR_FROM_OTHERS if centre and length_km(ends[0], centre) > _APART_KM else None


def _note(kind: NoteKind, fix: str, ends: str, rows: list[Row]) -> Note:
    names = listed([row.cells.get("link", "") for row in rows], 3)
    links = f"Links {names}" if len(rows) > 1 else f"Link {names}"
    if kind is ENDS_FAR_APART:
        return kind(links=links, fix=_fix_words(fix, ends), limit=_LONGEST_KM)
    return kind(links=links, fix=_fix_words(fix, ends))


def _fix_words(fix: str, ends: str) -> str:
    return FIXES[fix] + ("" if ends == "ab" else f" at end {ends.upper()}")


def ends_of(row: Row) -> Ends | None:
    """Give the positions of a row's two ends, or None if a coordinate is empty or bad."""
    return _ends(_coordinates(row))


def _coordinates(row: Row) -> dict[str, str]:
    return {name: cell_text(row, name) for name in _COORDINATES}


def _ends(cells: dict[str, str]) -> Ends | None:
    try:
        a, b, c, d = (parse_value(FIELDS[name], cells[name]) for name in _COORDINATES)
    except InputError:
        return None
    return None if a is None or b is None or c is None or d is None else ((float(a), float(b)), (float(c), float(d)))


def _moved(ends: Ends, fix: str, which: str) -> Ends | None:
    """Apply a fix to parsed positions, as `fixed_cells` does to text."""

    def move(lat: float, lon: float) -> Place:
        return {"swap": (lon, lat), "flip-lon": (lat, -lon), "flip-lat": (-lat, lon), "flip-both": (-lat, -lon)}[fix]

    a, b = (move(*place) if end in which else place for end, place in zip(ENDS, ends, strict=True))
    return (a, b) if max(abs(a[0]), abs(b[0])) <= 90 else None


def _inside(ends: Ends, box: Sequence[float]) -> bool:
    south, west, north, east = box
    return all(south <= lat <= north and (lon - west) % 360 <= east - west for lat, lon in ends)


def length_km(a: Place, b: Place) -> float:
    """Estimate the distance between two places, on the plane that touches WGS84 at their middle latitude.

    It is within 0.03 % up to 150 km, below 70° of latitude.
    """
    middle = math.radians(a[0] + b[0]) / 2
    w = 1 - 0.00669438 * math.sin(middle) ** 2
    north = math.radians(b[0] - a[0]) * (1 - 0.00669438) / w
    east = math.radians((b[1] - a[1] + 180) % 360 - 180) * math.cos(middle)
    return 6378.137 / math.sqrt(w) * math.hypot(north, east)


def length_notes(rows: Sequence[Row], lengths: Sequence[float | None], in_km: bool) -> list[Note]:
    """Compare listed lengths with the coordinates. Unless `in_km`, their unit is the one that fits best."""
    pairs = [
        (row, ends, length) for row, length in zip(rows, lengths, strict=True) if length and (ends := ends_of(row))
    ]
    if not pairs:
        return []

    def misfits(scale: float, swapped: bool = False) -> list[str]:
        found: list[str] = []
        for row, (a, b), length in pairs:
            km = length_km((a[1], a[0]), (b[1], b[0])) if swapped else length_km(a, b)
            # A list may be rounded to 0.1 km, or computed on a sphere.
            if abs(km - length * scale) > 0.02 * km + 0.06:
                words = "{link} ({length:.2f km}, listed as {listed:.2f (km)})"
                found.append(phrase(words, link=row.cells["link"], length=km, listed=length * scale))
        return found

    scales = [1.0] if in_km else list(_LENGTH_UNITS_KM.values())
    wrong = min(map(misfits, scales), key=len)
    if not wrong:
        return []
    if 2 * len(wrong) > len(pairs) and not all(misfits(scale, swapped=True) for scale in scales):
        return [LENGTHS_FIT_SWAPPED()]
    return [LENGTHS_DIFFER(links=listed(wrong, 3))]
