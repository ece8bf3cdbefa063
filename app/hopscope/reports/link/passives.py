"""A link's passive repeaters, as tables."""

from collections.abc import Sequence
from typing import Any

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, table, tag

_SIDE_ROWS = (
    ("azimuth_deg", "Beam azimuth", "°"),
    ("elevation_deg", "Beam elevation", "°"),
    ("height_m", "Centre height", "m"),
    ("included_angle_deg", "Included angle", "°"),
    ("face_azimuth_deg", "Face azimuth", "°"),
    ("face_tilt_deg", "Face tilt, upward", "°"),
    ("effective_area_m2", "Effective area", "m²"),
    ("gain_dbi", "One-way gain", "dBi"),
)
_GAIN_ROWS = (
    ("far_field_gain_db", "Far-field gain", 1),
    ("near_field_db", "Near-field effect", 1),
    ("coupling_db", "Close coupling", 1),
    ("loss_db", "Surface or feeder loss", -1),
    ("gain_db", "Passive gain", 1),
)


def passive_table(passives: Sequence[dict[str, Any]]) -> Html:
    """From `PassiveGain.to_json()` of each. Their warnings belong with the link's."""
    if not passives:
        return Html()
    gains = [
        [f"{words} (dB)", *(units.figure(sign * passive[key], "dB") for passive in passives)]
        for key, words, sign in _GAIN_ROWS
        if key != "coupling_db" or any(passive["type"] == "double" for passive in passives)
    ]
    names = [f"{passive['name']} ({passive['type']})" for passive in passives]
    header = [f"At {passives[0]['frequency_mhz']:.10g} MHz", *names]
    return join([tag("h3", "Passive repeaters"), table(header, gains), *map(_aim_table, passives)])


def _aim_table(passive: dict[str, Any]) -> Html:
    sides = passive["sides"]
    rows = (
        [units.label(words, unit), *(units.figure(side[key], unit) for side in sides)]
        for key, words, unit in _SIDE_ROWS
        if sides[0][key] is not None
    )
    return table([passive["name"], *(f"Toward {side['toward']}" for side in sides)], rows)
