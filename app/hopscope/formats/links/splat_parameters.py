"""SPLAT!'s `.lrp`: one number a line. The fourth is the frequency, and the sixth the polarization."""

import re
from pathlib import Path

from hopscope.errors import InputError
from hopscope.formats.tables.table import read_text
from hopscope.notes import Note, NoteKind

_LONGEST_BYTES = 4096

PARAMETERS_USED = NoteKind(
    "splat-parameters-used",
    "{file}: only {columns} came from it.",
    "info",
    meaning="A link took these columns from a SPLAT! `.lrp` file.",
)


def lrp_values(path: Path) -> dict[str, str]:
    """Read an `.lrp` file's frequency and polarisation as cells of a link. Any other file gives none."""
    try:
        text = read_text(path)[0] if path.stat().st_size < _LONGEST_BYTES else ""
    except (InputError, OSError):
        return {}
    words = [word for line in text.splitlines() if (word := line.partition(";")[0].strip())][:8]
    if len(words) < 8 or not all(re.fullmatch(r"\d*\.?\d+", word) for word in words):
        return {}
    _, _, refractivity, frequency_mhz, climate, polarization, *fractions = map(float, words)
    if not (100 <= refractivity <= 600 and climate in range(1, 8) and polarization in (0, 1) and max(fractions) <= 1):
        return {}
    return {"frequency_mhz": f"{frequency_mhz:.10g}", "polarization": "HV"[int(polarization)]}


def lrp_of(site: Path, given: list[Path]) -> Path | None:
    """Find a site's `.lrp` file as SPLAT! does: first the one of the same name, and then `splat.lrp`."""
    own = [path for path in given if path.stem.lower() == site.stem.lower()]
    beside = [site.with_suffix(".lrp"), site.with_suffix(".LRP")]
    common = [*(path for path in given if path.stem.lower() == "splat"), site.with_name("splat.lrp")]
    candidates = own + beside + common if site.suffix.lower() == ".qth" else own
    return next(filter(lrp_values, candidates), None)


def lrp_note(path: Path, cells: dict[str, str]) -> Note:
    """Say which of a link's cells came from an `.lrp` file."""
    return PARAMETERS_USED(file=path.name, columns=" and ".join(cells))
