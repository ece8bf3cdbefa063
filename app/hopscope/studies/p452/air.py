"""The air of the P.452 studies: what is assumed for a path's altitude, and where the method's own air does not fit."""

import numpy as np

from hopscope.arrays import Bools, Number
from hopscope.models.gases import p835
from hopscope.models.gases.p835 import Air
from hopscope.notes import Note, NoteKind
from hopscope.project.options.p452 import Settings

_PRESCRIBED_VAPOUR_G_M3 = 7.5  # over land (P.452-17 eq 9a)
_MOST_SEA_LEVEL_HPA = 1100.0
_HOTTEST_C = 60.0
ASSUMED_REFERENCE_AIR = NoteKind(
    "assumed-reference-air",
    "the reference air of ITU-R P.835 at each path's altitude",
    "assumption",
    "No pressure or no temperature is given.",
)
AIR_TOO_COLD = NoteKind(
    "p452-air-too-cold",
    "P.452 prescribes {vapour:g g/m³} of water vapour, but air at {temperature:.0f °C} holds at most {most:.1f g/m³}. "
    "So the loss by gases is too high, and interference is understated.",
)
AIR_NOT_OF_ALTITUDE = NoteKind(
    "air-not-of-altitude",
    "The pressure or temperature is too high for an altitude of {altitude:.0f m}. The highest possible is used.",
)


def assume_air_at(settings: Settings, altitude_m: float) -> None:
    """Let a study assume the reference air of this altitude, for the values that are not given."""
    settings.usual |= {name: float(value) for name, value in p835.reference_air(altitude_m)._asdict().items()}


def vapour_warnings(temperature_c: float) -> list[Note]:
    """Warn if air at this temperature cannot hold the water vapour that the clear-air method prescribes."""
    most_g_m3 = float(p835.saturated_vapour_g_m3(temperature_c))
    if most_g_m3 >= _PRESCRIBED_VAPOUR_G_M3:
        return []
    return [AIR_TOO_COLD(vapour=_PRESCRIBED_VAPOUR_G_M3, temperature=temperature_c, most=most_g_m3)]


def rain_scatter_air(settings: Settings, altitude_m: float) -> Air:
    """Convert the air of a study's settings as `sea_level_air` does, with notes on what is assumed or impossible."""
    assume_air_at(settings, altitude_m)
    air, impossible = sea_level_air(Air._make(settings[name] for name in Air._fields), altitude_m)
    if impossible:
        settings.notes.append(AIR_NOT_OF_ALTITUDE(altitude=altitude_m))
    return Air._make(map(float, air))


def sea_level_air(air: Air, altitude_m: Number) -> tuple[Air, Bools]:
    """Convert the air at the stations to what rain scatter takes, and tell where it is impossible at their altitude.

    Rain scatter takes the total pressure and the temperature at sea level, with the water vapour at the stations.
    """
    here = p835.reference_air(altitude_m)
    sea = Air()
    dry_hpa = air.pressure_hpa * sea.pressure_hpa / here.pressure_hpa
    temperature_c = air.temperature_c + sea.temperature_c - here.temperature_c
    impossible = (dry_hpa > _MOST_SEA_LEVEL_HPA) | (temperature_c > _HOTTEST_C)
    temperature_c = np.clip(temperature_c, -_HOTTEST_C, _HOTTEST_C)
    vapour_hpa = p835.vapour_pressure_hpa(air.water_vapour_g_m3, temperature_c)
    return Air(np.minimum(dry_hpa, _MOST_SEA_LEVEL_HPA) + vapour_hpa, temperature_c, air.water_vapour_g_m3), impossible
