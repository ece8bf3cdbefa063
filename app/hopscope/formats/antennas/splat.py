"""SPLAT!'s `.az` and `.el`: how the antenna is mounted, then angles with field strengths. Elevations run downward."""

from hopscope.errors import InputError
from hopscope.formats.antennas.cuts import Lines, Measured, Points, field_db, numbers, points_of
from hopscope.notes import NoteKind

ROTATION_IGNORED = NoteKind(
    "pattern-rotation-ignored",
    "its rotation of {angle_deg:g}° is not applied, since its 0° is aimed as the station says",
    meaning="A SPLAT! `.az` file says how the antenna is turned.",
)
DOWNTILT_IGNORED = NoteKind(
    "pattern-downtilt-ignored",
    "its mechanical downtilt of {angle_deg:g}° is not applied; give the antenna a tilt instead",
)
NO_VERTICAL_CUT = NoteKind("pattern-no-vertical-cut", "it has no .el file, so no vertical cut")
VERTICAL_ENDS_EARLY = NoteKind("pattern-vertical-ends-early", "its vertical cut ends {angle_deg:g}° above level")


def splat_plane(lines: Lines, suffix: str) -> str | None:
    """Tell which file of a SPLAT! pair the lines are: `az`, `el` or None."""
    if suffix in (".az", ".el"):
        return suffix[1:]
    rows = [numbers(line, 2) for _, line in lines[1:]]
    if len(rows) < 8 or not all(row and 0 <= row[1] <= 1 for row in rows):
        return None
    angles = [row[0] for row in rows if row]
    if (angles[0], angles[-1]) == (-10, 90):
        return "el"
    return "az" if numbers(lines[0][1], 1) and angles[0] == 0 and 300 <= angles[-1] <= 360 else None


def read_splat(azimuth: Lines, elevation: Lines | None) -> Measured:
    """Read a pattern from the lines of its `.az` file, and of its `.el` file if there is one."""
    rotation_deg, horizontal = _cut(azimuth, ".az", 1, 0, 360)
    tilt_deg, vertical = _cut(elevation, ".el", 2, -90, 90) if elevation is not None else (0.0, [])
    if max(angle for angle, _ in horizontal) < 270:
        raise InputError("its .az file stops short of the full circle")
    notes = []
    if rotation_deg % 360:
        notes.append(ROTATION_IGNORED(angle_deg=rotation_deg))
    if tilt_deg:
        notes.append(DOWNTILT_IGNORED(angle_deg=tilt_deg))
    if not vertical:
        notes.append(NO_VERTICAL_CUT())
    elif (top_deg := -min(angle for angle, _ in vertical)) < 90:
        notes.append(VERTICAL_ENDS_EARLY(angle_deg=top_deg))
    upward = [(-angle, gain_db) for angle, gain_db in vertical]
    return Measured(horizontal=horizontal, vertical=upward or None, notes=tuple(notes))


def _cut(lines: Lines, ending: str, mounting_count: int, low_deg: float, high_deg: float) -> tuple[float, Points]:
    try:
        plain = [(number, line.partition(" ;")[0].strip()) for number, line in lines]
        mounting = plain and (numbers(plain[0][1], mounting_count) or numbers(plain[0][1], 1))
        if not mounting or len(plain) < 3:
            raise InputError("its first line should give how it is mounted, and at least two angles should follow")
        points = points_of(plain[1:], "a field strength")
        if not all(low_deg <= angle <= high_deg and 0 <= field <= 1.01 for angle, field in points):
            raise InputError(f"its angles should be from {low_deg} to {high_deg}, and its field strengths from 0 to 1")
    except InputError as error:
        raise InputError(f"in the {ending} file, {error}") from None
    return mounting[0], [(angle, field_db(field)) for angle, field in points]
