from dataclasses import replace

import numpy as np
import pytest

from hopscope import InputError, analyse_link
from support.plain_link import LENGTH_KM, LINK, plain


def test_a_level_path_worked_by_formula():
    result = analyse_link(LINK, plain())
    bulge_m, fresnel_m = (LENGTH_KM / 2) ** 2 / (12.742 * 4 / 3), 17.3145 * np.sqrt(LENGTH_KM / 4 / 6)
    assert result.distance_km == pytest.approx(LENGTH_KM)
    assert (result.azimuth_a_deg, result.azimuth_b_deg) == pytest.approx((90, 270))
    assert result.min_clearance_f1 == pytest.approx((60 - bulge_m) / fresnel_m, abs=1e-3)
    assert result.diffraction_loss_db == 0
    level_dbm = 25 - 1 + 40 - (92.4478 + 20 * np.log10(6 * LENGTH_KM)) - 0.0095 * LENGTH_KM + 35 - 2
    assert result.a_to_b.rx_level_dbm == result.b_to_a.rx_level_dbm == pytest.approx(level_dbm, abs=0.01)
    p0 = 10 ** (-4.4 + 0.0027 * 400) * 30**-0.46 * LENGTH_KM**3.4 * 6**0.8 * 10 ** (-0.00076 * 160)
    assert result.a_to_b.multipath_worst_month_pct == pytest.approx(p0 * 10 ** (-(level_dbm + 70) / 10), rel=3e-3)
    way = result.a_to_b
    assert way.availability_annual_pct == pytest.approx(100 - way.multipath_annual_pct - way.rain_annual_pct, abs=1e-12)
    assert result.passed


def test_a_ridge_at_grazing_costs_a_bullington_edge():
    result = analyse_link(LINK, plain(60 - (LENGTH_KM / 2) ** 2 / (12.742 * 4 / 3)))
    edge_db = 6.03
    assert result.min_clearance_f1 == pytest.approx(0, abs=0.01)
    assert result.diffraction_loss_db == pytest.approx(
        edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * LENGTH_KM), abs=0.1
    )
    assert "clearance" in result.failures[0]


def test_each_direction_uses_its_own_frequency():
    result = analyse_link(replace(LINK, frequency_b_mhz=12000), plain())
    assert result.b_to_a.free_space_loss_db - result.a_to_b.free_space_loss_db == pytest.approx(6.0206, abs=1e-4)
    assert result.b_to_a.rain_001_db > 5 * result.a_to_b.rain_001_db
    assert result.availability_annual_pct == result.b_to_a.availability_annual_pct


def test_vigants_barnett_on_smooth_ground():
    result = analyse_link(replace(LINK, multipath_method="Vigants-Barnett", temperature_c=10), plain())
    way = result.a_to_b
    assert way.multipath_worst_month_pct == pytest.approx(
        6e-5 * 0.4**-1.3 * 6 * LENGTH_KM**3 * 10 ** (-way.fade_margin_db / 10)
    )
    assert way.multipath_annual_pct == pytest.approx(way.multipath_worst_month_pct / 4)
    assert "climate_factor" in result.assumed


def test_only_what_was_not_given_is_flagged():
    assert not {"dn1", "gain_a_dbi", "rain_rate_mm_h", "climate_factor"} & analyse_link(LINK, plain()).assumed.keys()
    bare = analyse_link(replace(LINK, gain_a_dbi=None, rain_rate_mm_h=None, area_roughness_m=None), plain())
    assert {"gain_a_dbi": 38, "rain_rate_mm_h": 42, "area_roughness_m": 0}.items() <= bare.assumed.items()
    assert "Antenna gain A 38 dBi" in bare.warnings[-1]


def test_no_margin_means_no_availability():
    result = analyse_link(replace(LINK, tx_power_dbm=-40), plain())
    assert result.availability_annual_pct == 0
    assert not result.passed


def test_a_method_out_of_its_range_warns():
    warnings = " ".join(analyse_link(replace(LINK, frequency_mhz=400), plain()).warnings)
    assert "multipath holds from" in warnings
    assert "start at 1 GHz" in warnings


def test_bad_links_are_refused():
    with pytest.raises(InputError, match="same place"):
        analyse_link(replace(LINK, lon_b=LINK.lon_a), plain())
    with pytest.raises(InputError, match="lat_a is nan"):
        replace(LINK, lat_a=float("nan"))
