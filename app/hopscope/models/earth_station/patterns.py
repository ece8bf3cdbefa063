"""Reference patterns of earth stations and satellites, in dBi.

Equation numbers are those of the handbook in docs/earth-stations.md. The earth station's own pattern, eq 8.46 to 8.48,
is `envelopes.f699_gain_dbi`.
"""

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.free_space import wavelength_m

_MAIN_LOBE_ENDS = {-20: 2.58, -25: 2.88, -30: 3.16}


def f699_peak_gain_dbi(diameter_m: float, frequency_mhz: float) -> float:
    """Give a dish's peak gain from its diameter, as the F.699 envelope has it (eq 8.45)."""
    return float(7.7 + 20 * np.log10(diameter_m / wavelength_m(frequency_mhz)))


def fcc_gain_dbi(peak_dbi: float, off_axis_deg: Number, uplink: bool) -> Floats:
    """Give the FCC's limit of §8.5 from 1° on, with the main lobe of eq 8.46a and the floor of eq 8.46d."""
    main_dbi = peak_dbi - 2.5e-3 * (10 ** ((peak_dbi - 7.7) / 20) * off_axis_deg) ** 2
    lobes_dbi = (32 if uplink else 29) - 25 * np.log10(np.maximum(np.abs(off_axis_deg), 1))
    return np.asarray(np.maximum(main_dbi, np.clip(lobes_dbi, -10, peak_dbi)))


def satellite_gain_dbi(peak_dbi: float, beamwidth_deg: float, side_lobe_db: int, off_axis_deg: Number) -> Floats:
    """Give a satellite antenna's gain off its axis (eq 8.49, from CCIR Report 558-3).

    The beamwidth is the whole angle between the 3 dB points.
    """
    ratio = np.abs(off_axis_deg) / (beamwidth_deg / 2)
    relative_db = np.select(
        [ratio < _MAIN_LOBE_ENDS[side_lobe_db], ratio < 6.32],
        [-3 * ratio**2, side_lobe_db],
        side_lobe_db + 20 - 25 * np.log10(np.maximum(ratio, 1)),
    )
    return np.asarray(np.maximum(peak_dbi + relative_db, 0))
