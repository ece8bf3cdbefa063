"""Multipath and rain outage of many paths at once, by P.530-17."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Floats
from hopscope.models.fading import p530_multipath
from hopscope.models.rain import p530_rain


class Outage(NamedTuple):
    """The outages and availability of many paths, as arrays in percent."""

    multipath_worst_month_pct: Floats
    multipath_annual_pct: Floats
    rain_annual_pct: Floats
    availability_annual_pct: Floats
    occurrence_pct: Floats


def p530_outage(
    *,
    distance_km: ArrayLike,
    frequency_mhz: ArrayLike,
    fade_margin_db: ArrayLike,
    altitude_a_m: ArrayLike,
    altitude_b_m: ArrayLike,
    lat: ArrayLike,
    dn1: ArrayLike,
    area_roughness_m: ArrayLike,
    rain_rate_mm_h: ArrayLike,
    vertical: ArrayLike = False,
) -> Outage:
    """Compute the multipath and rain outage of many paths from their fade margins, without terrain.

    Each argument is a number or an array, in the unit that ends its name, and they broadcast together. The altitudes
    are the antennas' above sea level, `lat` is that of the middle of the path, `dn1` is in N/km, and the rain rate is
    that exceeded for 0.01 % of the year. Returns an `Outage` of arrays in percent: `multipath_worst_month_pct`,
    `multipath_annual_pct`, `rain_annual_pct`, `availability_annual_pct` and `occurrence_pct`. Nothing is assumed, and
    no range is checked.

    The methods are those of ITU-R P.530-17 §2.3 and §2.4. See docs/transmission.md.
    """
    km = np.asarray(distance_km, float)
    ghz = np.asarray(frequency_mhz) / 1000
    margin_db = np.asarray(fade_margin_db)
    a_m, b_m = np.asarray(altitude_a_m, float), np.asarray(altitude_b_m, float)
    inclination_mrad = np.abs(a_m - b_m) / km
    k = p530_multipath.geoclimatic_factor(np.asarray(dn1), np.asarray(area_roughness_m))
    p0 = p530_multipath.occurrence_factor_pct(k, km, ghz, inclination_mrad, np.minimum(a_m, b_m))
    share = p530_multipath.worst_month_to_year(np.asarray(lat), km, inclination_mrad)
    a001_db = p530_rain.attenuation_001_db(km, ghz, np.asarray(rain_rate_mm_h), 90.0 * np.asarray(vertical))
    month, year, rain = (
        np.where(margin_db < 0, 100.0, pct)
        for pct in (
            p530_multipath.exceedance_pct(p0, margin_db),
            p530_multipath.exceedance_pct(p0, margin_db, share),
            p530_rain.exceedance_pct(a001_db, ghz, margin_db),
        )
    )
    return Outage(month, year, rain, np.maximum(100 - year - rain, 0), np.broadcast_to(p0, month.shape))
