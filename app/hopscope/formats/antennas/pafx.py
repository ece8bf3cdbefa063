"""Planet's PAFX: a zip of XML, with an index and one file for each pattern. Its angles run as MSI's do."""

from typing import Any
from urllib.parse import unquote

from hopscope.errors import InputError
from hopscope.formats.antennas.cuts import MAX_PATTERN_BYTES, MAX_PATTERNS, Measured, Points, gain_dbi, numbers
from hopscope.formats.rasters import archives, limits
from hopscope.formats.rasters.source import Source

_INDEX = "antenna.paf"


def is_pafx(source: Source) -> bool:
    """Tell whether a file is a PAFX archive."""
    is_zip = source.head.startswith(archives.ZIP_MAGIC)
    return is_zip and any(member.name.lower() == _INDEX for member in archives.members(source))


def read_pafx(source: Source) -> list[Measured]:
    """Read a PAFX archive's co-polar patterns, the least tilted first."""
    members = {_key(member.name): member for member in archives.members(source)}
    limits.check_bytes(sum(one.size for one in members.values()), 8 * MAX_PATTERN_BYTES, "unpacked, it", "split it")
    entries = _xml(members[_INDEX]).findall("{*}Patterns/{*}Pattern")
    entries = [entry for entry in entries if not _text(entry, "PolarizationType").lower().startswith("cross")]
    if len(entries) > MAX_PATTERNS:
        raise InputError(f"it holds {len(entries):,} patterns, past the limit of {MAX_PATTERNS:,}")
    files: dict[str, tuple[Points, Points]] = {}
    patterns = []
    # A station takes the first that suits it, which should be the least tilted.
    for entry in sorted(entries, key=lambda entry: abs(_number(entry, "ElectricalTiltDegrees") or 0)):
        name = _key(_text(entry, "AntennaPatternsEntryName"))
        if name not in members:
            raise InputError(f"it lists the pattern file '{name[:80]}', but does not hold it")
        if name not in files:
            root = _xml(members[name])
            files[name] = _cut(root, "Horizontal", "Inclination"), _cut(root, "Vertical", "Orientation")
        horizontal, vertical = files[name]
        gain = _number(entry, "BoresightGain")
        unit = _text(entry, "BoresightGainUnit").lower()
        patterns.append(
            Measured(
                horizontal=horizontal,
                vertical=[(-angle, value) for angle, value in vertical] or None,
                peak_dbi=None if gain is None else gain_dbi(gain, unit == "dbd"),
                frequency_mhz=_number(entry, "MeasurementFrequencyMHz") or _number(entry, "MinimumFrequencyMHz"),
                polarization={"horizontal": "H", "vertical": "V"}.get(_text(entry, "Polarization").lower()),
                title=_text(entry, "Name"),
            )
        )
    return patterns


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").rpartition("/")[2].lower()


def _xml(member: Source) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    limits.check_bytes(member.size, MAX_PATTERN_BYTES, member.name, "no pattern is that large")
    data = member.read()
    try:
        return ElementTree.fromstring(data, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(f"{member.name} declares XML entities or a DTD, which are not allowed") from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{member.name} is not valid XML ({error})") from None


def _text(element: Any, name: str) -> str:
    return str(element.findtext(f"{{*}}{name}") or "").strip()


def _number(element: Any, name: str) -> float | None:
    value = numbers(_text(element, name), 1)
    return value[0] if value else None


def _cut(root: Any, plane: str, offset: str) -> Points:
    """Read the cut in a plane. Of several, take the nearest to the boresight."""
    cuts = root.findall(f".//{{*}}{plane}Pattern")
    if not cuts:
        return []
    cut = min(cuts, key=lambda one: abs(((_number(one, offset) or 0) + 180) % 360 - 180))
    start, end, step = (_number(cut, name) for name in ("StartAngle", "EndAngle", "Step"))
    gains = [numbers(word.strip(), 1) for word in _text(cut, "Gains").strip(";").split(";")]
    if (
        start is None
        or end is None
        or not step
        or not all(gains)
        or not abs((end - start) / step + 1 - len(gains)) < 0.5
    ):
        raise InputError(f"the gains of a {plane.lower()} cut do not fit its start, end and step")
    return [(start + index * step, gain[0]) for index, gain in enumerate(gains) if gain]
