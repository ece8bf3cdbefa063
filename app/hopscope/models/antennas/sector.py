"""The beam of a sector antenna that has no measured pattern."""

import math

import numpy as np

from hopscope.models.antennas.pattern import Cut

ALL_ROUND = Cut((-180.0, 180.0), (0.0, 0.0))
_STEPS = 200  # to each side of the peak
_GAUSSIAN_WIDTH = math.sqrt(math.pi / (1.2 * math.log(10)))  # the area under the main lobe, in beamwidths


def parabolic_cut(beamwidth_deg: float, floor_db: float, peak_deg: float = 0.0) -> Cut:
    """Make the cut −min(12·(angle/beamwidth)², floor), which is 3 dB down at half its beamwidth.

    This is the form of 3GPP TR 38.901, Table 7.3-1, with the antenna's own beamwidth and floor.
    """
    edge_deg = beamwidth_deg * math.sqrt(floor_db / 12)
    angles_deg = np.unique(
        np.clip([-180, *(peak_deg + np.linspace(-edge_deg, edge_deg, 2 * _STEPS + 1)), 180], -180, 180)
    )
    relative_db = -np.minimum(12 * ((angles_deg - peak_deg) / beamwidth_deg) ** 2, floor_db)
    return Cut(tuple(angles_deg.tolist()), tuple(relative_db.tolist()))


def widest_vertical_deg(gain_dbi: float, horizontal: Cut) -> float:
    """Give the vertical beamwidth at which a parabolic beam with no losses has this gain.

    The gain is 4π over the beam's solid angle, which is the product of the areas under its two cuts.
    """
    around = 10 ** ((horizontal.at(np.arange(-179.75, 180, 0.5)) - max(horizontal.relative_db)) / 10)
    solid_sr = 4 * math.pi / 10 ** (gain_dbi / 10)
    return min(math.degrees(solid_sr / (2 * math.pi * float(around.mean()) * _GAUSSIAN_WIDTH)), 180.0)
