"""Obstruction fading of a link."""

from hopscope.errors import InputError
from hopscope.models.clearance.ray import EARTH_RADIUS_KM, ray_geometry
from hopscope.models.diffraction.delta_bullington import delta_bullington
from hopscope.models.fading import obstruction_fading
from hopscope.models.free_space import wavelength_m
from hopscope.project.link.link import Inputs
from hopscope.studies.link.passives import Hop
from hopscope.studies.link.path import Figures, Path

_FLATTEST, _ROUNDEST, _HALVINGS = 1e-3, 20.0, 22  # in 1/K


def obstruction(inputs: Inputs, path: Path, mhz: float, loss_db: float) -> Figures:
    """`loss_db` is the diffraction loss at which the link fails."""
    k_99 = inputs.needed("k_99", "without the P.453 maps, obstruction fading")
    k_median = inputs.number("k_median", inputs.number("k_factor"))
    if k_99 >= k_median:
        raise InputError(f"k_99 is {k_99:g}, but it must be below the median K, {k_median:.4g}")
    if inputs.option("obstruction_fading", "diffraction") == "ATT":
        curvature = min(_att_curvature(hop, mhz, loss_db) for hop in path.route.hops)
    else:
        vertical, curvature, high = inputs.text("polarization") == "V", _FLATTEST, _ROUNDEST
        for _ in range(_HALVINGS):
            middle = (curvature + high) / 2
            enough = sum(_diffraction_db(hop, middle, mhz, vertical) for hop in path.route.hops) >= loss_db
            curvature, high = (curvature, middle) if enough else (middle, high)
    k_critical = 1 / min(max(curvature, _FLATTEST), _ROUNDEST)
    return {
        "critical_k": k_critical,
        "gradient_deviation_n_km": obstruction_fading.deviation_n_km(k_median, k_99),
        "obstruction_annual_pct": obstruction_fading.time_below_pct(k_critical, k_median, k_99),
    }


def _att_curvature(hop: Hop, mhz: float, loss_db: float) -> float:
    ray = ray_geometry(hop.profile.distance_km, hop.profile.top_m, *hop.antennas_m, wavelength_m(mhz), EARTH_RADIUS_KM)
    return obstruction_fading.att_curvature(ray, loss_db)


def _diffraction_db(hop: Hop, curvature: float, mhz: float, vertical: bool) -> float:
    path = hop.profile.distance_km, hop.profile.top_m
    return float(delta_bullington(*path, *hop.antennas_m, EARTH_RADIUS_KM / curvature, mhz / 1000, vertical).total_db)
