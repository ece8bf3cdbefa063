"""What P.452 can compute at all, and where it is meant to hold."""

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError
from hopscope.notes import Note, NoteKind

FREQUENCY_RANGE = NoteKind("p452-frequency-range", "P.452 holds from 0.1 to 50 GHz; this frequency is outside that.")
TIME_RANGE = NoteKind("p452-time-range", "P.452 holds from 0.001 to 50 % of the year; this percentage is below that.")
LENGTH_RANGE = NoteKind("p452-length-range", "P.452 holds up to {limit:,.0f km}; this path is longer.")
_LONGEST_KM = 10000

LIMITS = {
    "distance_km": (0, 20000),
    "ground_m": (-11000, 9000),
    "cover_m": (0, 1000),
    "zone": (1, 3),
    "frequency_ghz": (0.01, 1000),
    "time_pct": (1e-6, 50),
    "tx_height_m": (0.01, 20000),
    "rx_height_m": (0.01, 20000),
    "lat": (-90, 90),
    "delta_n": (-100, 156),
    "n0": (150, 500),
    "gain": (-100, 100),
    "coast distance": (0, 1e6),
    "clutter height": (0, 1000),
    "clutter distance": (0, 100),
    "pressure_hpa": (100, 1200),
    "temperature_c": (-90, 60),
}


def checked(name: str, given: ArrayLike) -> Floats:
    """Give an input as an array, or raise `InputError` if any value is outside its `LIMITS`."""
    values = np.asarray(given, float)
    low, high = LIMITS[name]
    if values.size and not (values.min() >= low and values.max() <= high):
        bad = values[~((values >= low) & (values <= high))].flat[0]
        raise InputError(f"{name} is {bad:g}; P.452 takes {low:g} to {high:g}")
    return values


def range_warnings(frequency_ghz: Number, time_pct: Number, length_km: Number) -> list[Note]:
    """Warn of each input that is outside the range for which P.452 is meant."""
    notes = []
    if np.any((frequency_ghz < 0.1) | (frequency_ghz > 50)):
        notes.append(FREQUENCY_RANGE())
    if np.any(time_pct < 0.001 - 1e-12):
        notes.append(TIME_RANGE())
    if np.any(length_km > _LONGEST_KM):
        notes.append(LENGTH_RANGE(limit=_LONGEST_KM))
    return notes
