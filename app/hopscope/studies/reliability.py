"""Outage of one direction of a link, from its fade margin."""

from dataclasses import dataclass
from functools import lru_cache

from hopscope.models import p530_multipath, p530_rain, p838, vigants_barnett
from hopscope.project.link import Inputs
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile
from hopscope.terrain.roughness import area_roughness_m, path_roughness_m


@dataclass(frozen=True)
class Outage:
    multipath_worst_month_pct: float
    multipath_annual_pct: float
    rain_annual_pct: float
    rain_001_db: float
    warnings: list[str]


def outage(
    inputs: Inputs, terrain: Terrain, profile: Profile, antennas_m: tuple[float, float], mhz: float, margin_db: float
) -> Outage:
    """`antennas_m` are above sea level."""
    warnings: list[str] = []
    ghz, depth_db = mhz / 1000, max(margin_db, 0.0)
    if inputs.text("multipath_method") == "Vigants-Barnett":
        month_pct, year_pct = _vigants_barnett(inputs, profile, ghz, depth_db, warnings)
    else:
        month_pct, year_pct = _p530(inputs, terrain, profile, antennas_m, ghz, depth_db, warnings)

    tilt_deg = p838.TILT_DEG[inputs.text("polarization")]
    a001_db = float(p530_rain.attenuation_001_db(profile.length_km, ghz, inputs.number("rain_rate_mm_h"), tilt_deg))
    rain_pct = float(p530_rain.exceedance_pct(a001_db, ghz, depth_db))
    if margin_db <= 0:
        return Outage(100.0, 100.0, 100.0, a001_db, ["The signal is below the threshold even without fading."])
    least_pct, most_pct = p530_rain.VALID_PCT
    if rain_pct > most_pct:
        warnings.append(f"Rain outage is above {most_pct:g} %, where the P.530 law ends; it is extrapolated.")
    elif 0 < rain_pct < least_pct:
        warnings.append(f"Rain outage is below {least_pct:g} %, where the P.530 law ends; it is extrapolated.")
    if profile.length_km > p530_rain.MAX_DISTANCE_KM or ghz > p530_rain.MAX_FREQUENCY_GHZ:
        warnings.append("The P.530 rain method holds up to 60 km and 100 GHz; this link is beyond that.")
    if ghz < 1:
        warnings.append("P.838 (rain) and P.676 (gases) start at 1 GHz; this link is below that.")
    return Outage(month_pct, year_pct, rain_pct, a001_db, warnings)


def _p530(
    inputs: Inputs,
    terrain: Terrain,
    profile: Profile,
    antennas_m: tuple[float, float],
    ghz: float,
    depth_db: float,
    warnings: list[str],
) -> tuple[float, float]:
    distance_km, middle = profile.length_km, profile.lat.size // 2
    lat, lon = float(profile.lat[middle]), float(profile.lon[middle])
    roughness_m = inputs.link.area_roughness_m
    if roughness_m is None:
        roughness_m, share = _area_roughness_m(terrain, round(lat, 1), round(lon, 1))
        inputs.assumed["area_roughness_m"] = roughness_m
        if share < 0.5:
            warnings.append(
                f"Area roughness comes from the {share:.0%} of its 110 km square that has terrain. "
                "Enter it, or add the tiles around."
            )
    inclination_mrad = abs(antennas_m[1] - antennas_m[0]) / distance_km
    k = p530_multipath.geoclimatic_factor(inputs.number("dn1"), roughness_m)
    p0 = p530_multipath.occurrence_factor_pct(k, distance_km, ghz, inclination_mrad, min(antennas_m))
    if not 15 / distance_km <= ghz <= 45:
        warnings.append(f"P.530 multipath holds from {15 / distance_km:.2g} to 45 GHz on a path of this length.")
    if p0 > p530_multipath.MAX_OCCURRENCE_PCT:
        warnings.append(f"The multipath occurrence factor, {p0:.0f} %, is above the 2000 % limit of P.530.")
    to_year = p530_multipath.worst_month_to_year(lat, distance_km, inclination_mrad)
    month_pct, year_pct = (float(p530_multipath.exceedance_pct(p0, depth_db, share)) for share in (1.0, to_year))
    return month_pct, year_pct


# Neighbouring links share the square, so its centre is rounded to 0.1°.
@lru_cache(maxsize=1024)
def _area_roughness_m(terrain: Terrain, lat: float, lon: float) -> tuple[float, float]:
    roughness_m, share = area_roughness_m(terrain, lat, lon)
    return round(roughness_m, 1), share


def _vigants_barnett(
    inputs: Inputs, profile: Profile, ghz: float, depth_db: float, warnings: list[str]
) -> tuple[float, float]:
    c = vigants_barnett.c_factor(inputs.number("climate_factor"), path_roughness_m(profile))
    month_pct = float(vigants_barnett.exceedance_pct(c, profile.length_km, ghz, depth_db))
    if depth_db < vigants_barnett.MIN_FADE_DB:
        warnings.append("Vigants-Barnett holds for fade margins above 15 dB; this one is less.")
    return month_pct, month_pct * float(vigants_barnett.worst_month_to_year(inputs.number("temperature_c")))
