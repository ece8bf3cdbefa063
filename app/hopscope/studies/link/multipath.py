"""How much multipath one hop has, by any of the methods."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.ray import STANDARD_RADIUS_M
from hopscope.models.fading import multipath_editions as editions
from hopscope.models.fading import p530_multipath, vigants_barnett
from hopscope.models.reflections.geometry import specular
from hopscope.models.reflections.plane import fit_plane, visible_plane
from hopscope.project.link.inputs import Inputs
from hopscope.studies.link.passives import Hop
from hopscope.studies.link.path import Figures
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.roughness import area_roughness_m, path_roughness_m

_LEAST_GRAZING_MRAD, _MOST_GRAZING_MRAD, _MOST_INCLINATION_MRAD = 1.0, 12.0, 24.0  # of P.530-6's data
_COAST_M = 100.0


@dataclass(frozen=True)
class Multipath:
    occurrence_pct: float
    year_share: float
    shallow: bool
    figures: Figures

    def exceedance(self, fade_db: float) -> tuple[float, float]:
        """The parts of the worst month and of the year in which this depth is exceeded."""
        if self.shallow and (
            fade_db < p530_multipath.DEEP_DB or self.occurrence_pct > p530_multipath.MAX_OCCURRENCE_PCT
        ):
            month, year = p530_multipath.exceedance_pct(self.occurrence_pct, fade_db, np.array([1, self.year_share]))
            return float(month) / 100, float(year) / 100
        month = min(self.occurrence_pct / 100 * 10 ** (-fade_db / 10), 1.0)
        return month, month * self.year_share


@dataclass
class _Case:
    inputs: Inputs
    terrain: Terrain
    hop: Hop
    ghz: float
    warnings: list[str]
    figures: Figures = field(default_factory=dict)

    def __post_init__(self) -> None:
        profile, antennas_m = self.hop.profile, self.hop.antennas_m
        self.km, self.lower_m = profile.length_km, min(antennas_m)
        self.lat, self.lon = (float(axis[axis.size // 2]) for axis in (profile.lat, profile.lon))
        self.inclination_mrad = abs(antennas_m[1] - antennas_m[0]) / self.km
        self.figures |= {"inclination_mrad": self.inclination_mrad, "lower_antenna_m": self.lower_m, "lat": self.lat}

    def value(self, name: str, estimate: Callable[[], float]) -> float:
        """As typed, or else estimated."""
        typed = self.inputs.given(name)
        self.figures[name] = float(estimate() if typed is None else typed)
        return self.figures[name]

    def area_roughness_m(self) -> float:
        if self.inputs.link.area_roughness_m is not None:
            return self.inputs.number("area_roughness_m")
        roughness_m, share = _area_roughness_m(self.terrain, round(self.lat, 1), round(self.lon, 1))
        if not share:
            roughness_m = round(path_roughness_m(self.hop.profile), 1)
            self.warnings.append("With no terrain around the path, its own roughness stands for the area's.")
        elif share < 0.5:
            self.warnings.append(
                f"Area roughness comes from the {share:.0%} of its 110 km square that has terrain. "
                "Enter it, or add the tiles around."
            )
        return self.inputs.number("area_roughness_m", roughness_m)

    def path_roughness_m(self) -> float:
        profile = self.hop.profile
        if self.inputs.option("roughness_reference") == "sea level":
            return self.value("path_roughness_m", lambda: path_roughness_m(profile))
        ends_km = self.km / 51, self.km * 50 / 51
        return self.value(
            "path_roughness_m", lambda: fit_plane(profile.distance_km, profile.ground_m, *ends_km).roughness_m
        )

    def coast(self) -> tuple[str, float]:
        water, ground_m = self.inputs.text("water_body"), self._even_ground_m()
        low = float(np.mean(ground_m < ground_m.min() + _COAST_M))
        return water, 0.0 if water == "none" else self.inputs.number("coastal_fraction", low)

    def mean_ground_m(self) -> float:
        return float(self._even_ground_m().mean())

    def grazing_mrad(self) -> float:
        profile, (a_m, b_m), radius_km = self.hop.profile, self.hop.antennas_m, STANDARD_RADIUS_M / 1000
        for plane in (
            visible_plane(profile.distance_km, profile.ground_m, a_m, b_m, radius_km),
            fit_plane(profile.distance_km, profile.ground_m, 0.1 * self.km, 0.9 * self.km),
        ):
            if plane and (point := specular(self.km, a_m - plane.at_a_m, b_m - plane.at_b_m, radius_km)).exists:
                return 1000 * float(point.grazing_rad)
        self.warnings.append("The terrain has no reflecting plane, so the grazing angle is assumed to be 1 mrad.")
        return _LEAST_GRAZING_MRAD

    def _even_ground_m(self) -> Floats:
        return np.interp(np.linspace(0, self.km, 201), self.hop.profile.distance_km, self.hop.profile.ground_m)


def multipath(inputs: Inputs, terrain: Terrain, hop: Hop, mhz: float, warnings: list[str]) -> Multipath:
    case, method = _Case(inputs, terrain, hop, mhz / 1000, warnings), inputs.text("multipath_method")
    is_itu = method.startswith("P.530")
    occurrence_pct = max(_METHODS[method](case), 1e-12)
    most_ghz = 37 if method in ("P.530-6", "P.530-7/8") else 45
    if is_itu and 15 / case.km > most_ghz:
        warnings.append("The path is too short for P.530's multipath method, and has next to no multipath.")
    elif is_itu and not 15 / case.km <= case.ghz <= most_ghz:
        warnings.append(f"P.530 multipath holds from {15 / case.km:.2g} to {most_ghz} GHz on a path of this length.")
    if most_ghz == 37 and (case.km < 7 or case.inclination_mrad > _MOST_INCLINATION_MRAD):
        warnings.append(f"{method} rests on paths from 7 km with inclinations up to 24 mrad; this one is outside that.")
    shallow = inputs.option("shallow_fades", "yes" if is_itu else "no") == "yes"
    if shallow and occurrence_pct > p530_multipath.MAX_OCCURRENCE_PCT:
        warnings.append(f"The multipath occurrence factor, {occurrence_pct:.0f} %, is above the 2000 % limit of P.530.")
    if inputs.option("year_conversion", "ITU" if is_itu else "temperature") == "ITU":
        share = float(p530_multipath.worst_month_to_year(case.lat, case.km, case.inclination_mrad))
    else:
        share = float(vigants_barnett.worst_month_to_year(inputs.number("temperature_c")))
    return Multipath(occurrence_pct, share, shallow, case.figures)


def _p530_17(case: _Case) -> float:
    def estimate() -> float:
        return float(p530_multipath.geoclimatic_factor(case.inputs.number("dn1"), case.area_roughness_m()))

    k = case.value("geoclimatic_factor", estimate)
    return float(p530_multipath.occurrence_factor_pct(k, case.km, case.ghz, case.inclination_mrad, case.lower_m))


def _p530_18(case: _Case) -> float:
    purpose = "without its climate maps, P.530-18"
    k = case.value("geoclimatic_factor", lambda: 10 ** case.inputs.needed("log_k", purpose))
    clearance_m = editions.mean_clearance_m(case.km, case.hop.antennas_m, case.mean_ground_m())
    v_sr = editions.subrefraction_18(case.inputs.needed("dn75", purpose), case.km, case.ghz, clearance_m)
    case.figures |= {"mean_clearance_m": clearance_m, "subrefraction": v_sr}
    return float(
        editions.occurrence_18_pct(k, case.km, case.ghz, case.inclination_mrad, case.lower_m, clearance_m, v_sr)
    )


def _p530_9(case: _Case) -> float:
    k = case.value(
        "geoclimatic_factor", lambda: editions.geoclimatic_factor_9(case.inputs.number("dn1"), case.area_roughness_m())
    )
    return float(editions.occurrence_9_pct(k, case.km, case.ghz, case.inclination_mrad, case.lower_m))


def _p530_7(case: _Case) -> float:
    def estimate() -> float:
        place = case.figures.setdefault("region_db", editions.region_db(case.lat, case.lon)), case.lower_m
        kind = case.inputs.given("terrain_type")
        return editions.geoclimatic_factor_7(case.inputs.number("pl_pct"), *place, kind, case.lat, *case.coast())

    k = case.value("geoclimatic_factor", estimate)
    return float(editions.occurrence_7_pct(k, case.km, case.ghz, case.inclination_mrad))


def _p530_6(case: _Case) -> float:
    def estimate() -> float:
        place = case.figures.setdefault("region_db", editions.region_db(case.lat, case.lon)), case.lower_m
        return editions.geoclimatic_factor_6(case.inputs.number("pl_pct"), *place, *case.coast())

    k, grazing_mrad = case.value("geoclimatic_factor", estimate), case.value("grazing_mrad", case.grazing_mrad)
    if not _LEAST_GRAZING_MRAD <= grazing_mrad <= _MOST_GRAZING_MRAD:
        case.warnings.append(f"P.530-6 rests on grazing angles of 1 to 12 mrad; this one is {grazing_mrad:.3g} mrad.")
    return float(editions.occurrence_6_pct(k, case.km, case.ghz, case.inclination_mrad, grazing_mrad))


def _vigants_barnett(case: _Case) -> float:
    def estimate() -> float:
        return float(vigants_barnett.c_factor(case.inputs.number("climate_factor"), case.path_roughness_m()))

    return float(vigants_barnett.occurrence_pct(case.value("c_factor", estimate), case.km, case.ghz))


def _kq(case: _Case, rough: bool) -> float:
    """The defaults are for north-west Europe, and for rolling inland terrain."""
    inputs = case.inputs
    exponents = inputs.number("kq_frequency_exponent"), inputs.number("kq_distance_exponent", 3.0 if rough else 3.5)
    kq, roughness_m = (
        inputs.number("kq_factor", 2.1e-5 if rough else 1.4e-8),
        case.path_roughness_m() if rough else None,
    )
    return float(editions.occurrence_kq_pct(kq, case.km, case.ghz, exponents, roughness_m))


_METHODS: dict[str, Callable[[_Case], float]] = {
    "P.530-17": _p530_17,
    "P.530-18": _p530_18,
    "P.530-9/12": _p530_9,
    "P.530-7/8": _p530_7,
    "P.530-6": _p530_6,
    "Vigants-Barnett": _vigants_barnett,
    "KQ": lambda case: _kq(case, rough=False),
    "KQ with roughness": lambda case: _kq(case, rough=True),
}


# Neighbouring links share the square, so its centre is rounded to 0.1°.
@lru_cache(maxsize=1024)
def _area_roughness_m(terrain: Terrain, lat: float, lon: float) -> tuple[float, float]:
    roughness_m, share = area_roughness_m(terrain, lat, lon)
    return round(roughness_m, 1), share
