"""Finding antennas, feeders and radios by name, in the user's tables or else among the generic ones."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hopscope.errors import InputError
from hopscope.models.antennas import generic_equipment as theory
from hopscope.models.receiver.degradation import noise_floor_dbm
from hopscope.notes import NoteKind
from hopscope.project.equipment import Antenna, Feeder, RadioState
from hopscope.project.library import Library
from hopscope.project.link.link import Link

GENERIC_EQUIPMENT = NoteKind(
    "generic-equipment",
    "Generic equipment is computed from theory, and is no product. Use data sheets before you build.",
)
# Inner sides in inches, and the band in MHz (EIA RS-261).
_WAVEGUIDES = {
    "WR-137": (1.372, 0.622, 5850, 8200),
    "WR-112": (1.122, 0.497, 7050, 10000),
    "WR-90": (0.9, 0.4, 8200, 12400),
    "WR-75": (0.75, 0.375, 10000, 15000),
    "WR-62": (0.622, 0.311, 12400, 18000),
    "WR-42": (0.42, 0.17, 18000, 26500),
    "WR-28": (0.28, 0.14, 26500, 40000),
    "WR-22": (0.224, 0.112, 33000, 50000),
    "WR-12": (0.122, 0.061, 60000, 90000),
}
# Bandwidth in MHz, noise figure in dB, and power in dBm at 4QAM. These are placeholders.
_RADIOS = {
    "6-11 GHz": (28.0, 5.0, 28.0),
    "13-23 GHz": (28.0, 6.0, 22.0),
    "26-42 GHz": (56.0, 8.0, 18.0),
    "71-86 GHz": (500.0, 10.0, 15.0),
}
_SYMBOLS_PER_HZ = 0.85
_BACK_OFF_DB = 1.5
# From the lowest to the highest frequency of the fixed-service bands that the name stands for.
_BANDS_GHZ = {"6-11 GHz": (5.7, 11.7), "13-23 GHz": (12.7, 23.6), "26-42 GHz": (24.25, 43.5), "71-86 GHz": (71, 86)}
_GAIN_REACH = 1.25  # an antenna's gain is scaled this far in frequency, up or down
_FEEDER_REACH = 0.1  # how far beyond its listed frequencies a feeder's loss is used


def _generic_states(band: str, bandwidth_mhz: float, noise_figure_db: float, power_dbm: float) -> list[RadioState]:
    noise_dbm = float(noise_floor_dbm(_SYMBOLS_PER_HZ * bandwidth_mhz, noise_figure_db))
    low_ghz, high_ghz = _BANDS_GHZ[band]
    return [
        RadioState(
            radio=f"Generic {band}",
            modulation=f"{4**step}QAM",
            tx_power_dbm=power_dbm - _BACK_OFF_DB * (step - 1),
            rx_threshold_dbm=round(noise_dbm + theory.qam_snr_db(4**step, 1e-6), 1),
            throughput_mbps=round(2 * step * _SYMBOLS_PER_HZ * bandwidth_mhz),
            bandwidth_mhz=bandwidth_mhz,
            noise_figure_db=noise_figure_db,
            band_low_mhz=1000 * low_ghz,
            band_high_mhz=1000 * high_ghz,
        )
        for step in range(1, 5 if bandwidth_mhz > 100 else 6)
    ]


GENERIC: dict[str, list[Any]] = {
    "antenna": [Antenna(antenna=f"Generic {m:g} m", diameter_m=m) for m in (0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 3.0, 3.7)],
    "feeder": [
        Feeder(
            feeder=f"Generic {name}",
            frequency_mhz=mhz,
            loss_db_100m=round(theory.waveguide_db_100m(0.0254 * wide, 0.0254 * narrow, mhz), 2),
        )
        for name, (wide, narrow, low, high) in _WAVEGUIDES.items()
        for mhz in (low, (3 * low + high) / 4, (low + high) / 2, high)
    ],
    "radio": [state for band, values in _RADIOS.items() for state in _generic_states(band, *values)],
}


def names(library: Library, kind: str) -> list[str]:
    """List the models of one `kind`: `antenna`, `feeder` or `radio`."""
    return list(dict.fromkeys(getattr(row, kind) for row in library.rows(f"{kind}s") + GENERIC[kind]))


def rows_named(library: Library, kind: str, name: str) -> tuple[list[Any], str]:
    """Find the rows of one model, and say where they come from. An unknown name gives no rows."""
    for source, rows in (*library.named(f"{kind}s").items(), ("generic", GENERIC[kind])):
        if found := [row for row in rows if getattr(row, kind).casefold() == name.casefold()]:
            return found, f"{name} ({source})"
    return [], ""


def antenna_gain_dbi(antenna: Antenna, mhz: float) -> float:
    """Find an antenna's gain at a frequency. An aperture's gain rises with the square of the frequency."""
    if antenna.gain_dbi is None:
        return theory.dish_gain_dbi(antenna.diameter_m or 0, mhz)
    return antenna.gain_dbi + 20 * math.log10(mhz / (antenna.frequency_mhz or mhz))


def nearest_band(rows: list[Antenna], mhz: float) -> Antenna | None:
    """Pick the row of an antenna model that is nearest to a frequency. Gives None if no row is near."""
    best = nearest_row(rows, mhz)
    return best if all(low <= mhz <= high for low, high in bands_mhz([best])) else None


def nearest_row(rows: list[Antenna], mhz: float) -> Antenna:
    """Pick the row of a model whose frequency is nearest, even if it is for another band."""
    return min(rows, key=lambda row: abs(math.log((row.frequency_mhz or mhz) / mhz)))


def bands_mhz(rows: Sequence[Antenna | RadioState]) -> list[tuple[float, float]]:
    """List the bands that a model's rows are for. The list is empty if one of them holds at any frequency."""
    bands = []
    for row in rows:
        stated_mhz = row.frequency_mhz if isinstance(row, Antenna) else None
        if row.band_low_mhz or row.band_high_mhz:
            bands.append((row.band_low_mhz or 0.0, row.band_high_mhz or math.inf))
        elif stated_mhz:
            bands.append((round(stated_mhz / _GAIN_REACH), round(stated_mhz * _GAIN_REACH)))
        elif isinstance(row, Antenna):
            return []
    return sorted(set(bands))


def feeder_loss_db(rows: list[Feeder], length_m: float, mhz: float) -> float:
    """Find the loss of a length of feeder with its connectors. Raises `InputError` outside its band."""
    curve = sorted((row.frequency_mhz or mhz, row.loss_db_100m) for row in rows)
    listed_mhz, losses_db = zip(*curve, strict=True)
    if not (1 - _FEEDER_REACH) * listed_mhz[0] <= mhz <= (1 + _FEEDER_REACH) * listed_mhz[-1]:
        raise InputError(f"the feeder '{rows[0].feeder}' has no loss for {mhz:g} MHz")
    per_100m_db = float(np.interp(mhz, listed_mhz, losses_db))
    return per_100m_db * length_m / 100 + max(row.connector_db or 0 for row in rows)


class RadioStates(NamedTuple):
    """The modulation states that a link uses, from the most robust up, and the one that its budget is for."""

    states: list[RadioState]
    reference: RadioState


def radio_states(link: Link, rows: list[RadioState]) -> RadioStates:
    """Pick the modulation states that a link uses from its radio's rows."""
    states = sorted(rows, key=lambda state: state.rx_threshold_dbm)
    known = [(state.modulation or "").casefold().replace(" ", "") for state in states]

    def place(column: str, default: int) -> int:
        wanted = getattr(link, column)
        if wanted is None or not any(known):
            return default
        if wanted.casefold().replace(" ", "") not in known:
            offered = ", ".join(state.modulation or "" for state in states)
            raise InputError(f"{column} is '{wanted}', but the radio '{link.radio}' has {offered}")
        return known.index(wanted.casefold().replace(" ", ""))

    low, high = place("lowest_modulation", 0), place("highest_modulation", len(states) - 1)
    reference = place("modulation", low)
    if not low <= reference <= high:
        raise InputError("the reference modulation must lie between the lowest and the highest")
    return RadioStates(states[low : high + 1], states[reference])


def is_generic(kind: str, rows: list[Any]) -> bool:
    """Tell whether these rows of one model are Hopscope's own, and not from the user's tables."""
    return bool(rows) and any(row is rows[0] for row in GENERIC[kind])
