"""Diffraction and the ray trace against a numerical solution of the wave equation."""

import math

import numpy as np
import pytest
from scipy.special import fresnel

from hopscope.models.diffraction.edges import Choices
from hopscope.models.diffraction.methods import METHODS
from hopscope.models.diffraction.path import DiffractionPath
from hopscope.project.options.reflections import DuctOptions
from hopscope.studies.reflections.ducts import ducts
from support.full_wave import loss_past_db, signal_over_sea_db
from support.made_paths import studied

M_PER_M = 0.75 / 6.371  # K = 4/3


def test_the_reference_itself_gives_the_knife_edge():
    km = np.linspace(0, 30, 3001)
    s, c = fresnel(20 * math.sqrt(2 / 0.1 * 2 / 15e3))
    expected_db = -10 * math.log10(((0.5 - c) ** 2 + (0.5 - s) ** 2) / 2)
    assert loss_past_db(km, 520.0 * (km == 15), (500, 500), 0.1) == pytest.approx(expected_db, abs=0.05)


@pytest.mark.parametrize(("radius_m", "height_m"), [(5e3, 120), (20e3, -5), (20e3, 40), (100e3, 40), (100e3, 120)])
def test_a_round_hill(radius_m, height_m):
    km = np.linspace(0, 30, 6001)
    ground_m = np.maximum(500 + height_m - (1000 * (km - 15)) ** 2 / (2 * radius_m), 0)
    found = METHODS["pathloss"](DiffractionPath(km, ground_m, (500, 500), 2997.92458, 1e9), Choices())
    assert found.steps[0].name == "Rounded obstacle"
    assert found.loss_db == pytest.approx(loss_past_db(km, ground_m, (500, 500), 0.1), rel=0.07)


@pytest.mark.parametrize(("length_km", "mhz"), [(45.4, 2000), (70, 2000), (60, 6000)])
def test_past_the_horizon_of_a_smooth_sea(length_km, mhz):
    expected_db = -signal_over_sea_db(length_km, 30, 30, 299.792458 / mhz, lambda height_m: M_PER_M * height_m)
    path = DiffractionPath(np.linspace(0, length_km, 2001), np.zeros(2001), (30, 30), mhz)
    within_db = {"delta-bullington": 0.5, "rough-earth": 1, "longley-rice": 1, "pathloss": 1, "tirem": 3}
    for method, limit_db in (within_db | {"rounded-obstacle": 1.5, "nsma": 1.5}).items():
        assert METHODS[method](path, Choices()).loss_db == pytest.approx(expected_db, abs=limit_db), method


@pytest.mark.parametrize(
    ("length_km", "start_m", "m_units", "median_db"),
    [
        (30, 60, {0: 330, 300: 365.3}, 0.2),
        (30, 20, {0: 330, 100: 305}, 0.5),
        (48, 20, {0: 330, 100: 305}, 3.5),
        (60, 110, {0: 330, 80: 339.4, 150: 329.4}, 2),
    ],
    ids=["standard air", "surface duct", "surface duct past the horizon", "elevated duct"],
)
def test_the_height_gain_curve(length_km, start_m, m_units, median_db):
    typed = " ".join(f"{height_m}:{value}" for height_m, value in m_units.items())
    options = DuctOptions(atmosphere="user", m_profile=typed, height_from_m=5, height_to_m=140)
    link = {"height_a_m": float(start_m), "pattern_a": "isotropic", "pattern_b": "isotropic"}
    result = studied(ducts, [0, length_km], [0, 0], options, water="salt water", **link)
    heights_m, traced_db = (np.array(result.height_gain[name], float) for name in ("height_m", "signal_db"))

    def air(height_m):
        return np.interp(height_m, list(m_units), list(m_units.values())) + M_PER_M * (height_m - max(m_units)).clip(0)

    errors_db = np.abs(traced_db - signal_over_sea_db(length_km, start_m, heights_m, 0.299792458 / 6, air))
    assert np.isfinite(errors_db).mean() > 0.6
    assert np.nanmedian(errors_db) < median_db
    assert any("wave theory" in text for text in result.warnings)
