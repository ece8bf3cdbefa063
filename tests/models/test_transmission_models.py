import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from hopscope.models.antennas import generic_equipment
from hopscope.models.fading import (
    cross_polar,
    diversity,
    land_mobile,
    obstruction_fading,
    p530_multipath,
    selective_fading,
)
from hopscope.models.fading import multipath_editions as editions
from hopscope.models.fading.error_performance import Blocks, threshold_at_dbm
from hopscope.models.receiver.degradation import noise_floor_dbm, threshold_degradation_db

ALBERTA = editions.region_db(55.21, -119)


def test_the_manuals_geoclimatic_factors():
    assert editions.geoclimatic_factor_9(-299.61, 90.85) == pytest.approx(1.50e-4, abs=0.005e-4)
    assert editions.geoclimatic_factor_7(5, ALBERTA, 600, "plains", 55.21, "none", 0) == pytest.approx(
        2.62e-6, abs=0.005e-6
    )
    assert editions.geoclimatic_factor_6(5, ALBERTA, 600, "none", 0) == pytest.approx(3.71e-5, abs=0.005e-5)


def test_coastal_corrections_follow_the_printed_equations():
    inland, large = 5e-7 * 10**0.3 * 5**1.5, 2.3e-4 * 10 ** (-0.011 * 50)
    medium, r = math.sqrt(inland * large), 0.6
    printed = {
        "large": inland ** (1 - r) * large**r,
        "medium": inland ** (1 - r) * medium**r,
        "medium or large": inland ** (1 - r) * (medium * large) ** (r / 2),
        "lakes": (inland ** (2 - r) * medium**r) ** 0.5,
    }
    for water, k in printed.items():
        assert editions.geoclimatic_factor_7(5, 3, 50, "plains", 50, water, r) == pytest.approx(k)
    assert editions.geoclimatic_factor_7(90, 3, 50, "plains", 50, "large", 1) == pytest.approx(inland * 18**1.5)
    assert editions.geoclimatic_factor_6(4, 0, 50, "large", 1) == pytest.approx(8 * 10**-4.4)
    assert editions.geoclimatic_factor_6(4, 0, 50, "large", 0.5) == pytest.approx(8 * 10**-4.9)


def test_kq_with_roughness_is_vigants_barnett_as_the_manual_says():
    assert editions.occurrence_kq_pct(2.1e-5, 40, 6, (1, 3), 15.2) == pytest.approx(100 * 6e-7 * 6 * 40**3, rel=0.02)


def test_the_manuals_obstruction_fading():
    assert obstruction_fading.deviation_n_km(2.074, 0.983) == pytest.approx(36.11, abs=0.01)
    assert obstruction_fading.time_below_pct(0.620, 2.074, 0.983) * 365.25 * 864 == pytest.approx(14, abs=0.2)
    assert obstruction_fading.time_below_pct(0.983, 2.074, 0.983) == pytest.approx(1, abs=1e-4)


def test_the_manuals_interference_dialog():
    # It gives a degradation and an interference margin for each of two levels: one noise floor must fit both.
    noise_dbm = -101.11 - 10 * math.log10(10**0.699 - 1)
    assert threshold_degradation_db(-101.05, noise_dbm) == pytest.approx(7.04, abs=0.005)
    assert noise_floor_dbm(1, 0) == pytest.approx(-113.98, abs=0.005)


@pytest.mark.parametrize(("lost_db", "multipath_db", "rain_db"), [(6.99, 37.74, 43.28), (7.04, 37.79, 43.29)])
def test_the_manuals_cochannel_dialog(lost_db, multipath_db, rain_db):
    # Its path, C factor and interference are in other dialogs. The radio's C/I is in none, and cancels in a difference.
    p0 = 6e-7 * 0.26 * 5.8825 * 33.64**3
    fade_db = 38.74 + 10 * math.log10(10**0.699 - 1) - lost_db
    clear_db = cross_polar.multipath_xpd_db(32, p0, selective_fading.activity(p0), 0)
    in_multipath, in_rain = (
        cross_polar.carrier_to_crosstalk_db(xpd_db, 32, 15, 40)
        for xpd_db in (clear_db - fade_db, cross_polar.rain_xpd_db(5.8825, fade_db))
    )
    assert in_rain - in_multipath == pytest.approx(rain_db - multipath_db, abs=0.02)


def test_diversity_in_miles_and_feet():
    assert diversity.vigants_space(30 * 1.609344, 6, 30 * 0.3048, 2) == pytest.approx(
        7e-5 * 6 / 30 * 900 * 10**-0.2, rel=0.011
    )
    assert diversity.vigants_frequency(30 * 1.609344, 6, 60) == pytest.approx(50 * 0.06 / (36 * 30), rel=1e-3)
    manuals = 1 - math.exp(-3.34e-4 * 10**0.87 * 6**-0.12 * 50**0.48 * 0.4**-1.04)
    assert diversity.itu_space(50, 6, 10, 0.4, 0) == pytest.approx(manuals, rel=5e-3)
    assert diversity.equivalent_spacing_mhz(30, 1) == 30
    assert diversity.equivalent_spacing_mhz(30, 2) == pytest.approx(2 / (1 / 30 + 1 / 30 + 1 / 60))
    assert diversity.combiner_gain_db(0, 2.6) == 2.6


def test_the_branches_of_the_selective_correlation_meet():
    values = np.array([diversity.selective_correlation(flat) for flat in np.linspace(0, 1, 20001)])
    assert (values[0], values[-1]) == pytest.approx((0.8238, 1))
    assert np.abs(np.diff(values)).max() < 0.003


def test_fade_durations_are_log_normal_with_the_stated_mean():
    mean_s = 163 * math.sqrt(50 / 6) * 10 ** (-35 / 20)
    law = stats.lognorm(1.27, scale=mean_s * math.exp(-0.673))
    assert selective_fading.long_flat_share(10, 50, 6, 35, 1) == pytest.approx(law.sf(10))
    assert selective_fading.long_selective_share(0) == 1


def test_cross_polar_outage_against_itur():
    from itur.models import itu530

    # itur's clear-air function takes p0 in per cent where P.530 has a fraction, so only its rain function compares.
    # Its public wrapper drops an argument, so this calls the model behind it.
    lat, lon, km, ghz = 50.0, 10.0, 20.0, 18.0
    a001_db = float(itu530.rain_attenuation(lat, lon, km, ghz, 0, 0.01, 45).value)
    theirs = float(itu530._ITU530_17_.XPD_outage_precipitation(lat, lon, km, ghz, 0, 25))
    assert cross_polar.rain_outage(ghz, a001_db, 25) == pytest.approx(theirs, rel=1e-6)


def test_g826_against_the_manuals_dialog_and_an_integral():
    blocks = Blocks(19940, 8000, 1e-12, 20, 5, 1)
    assert blocks.ses_ber == pytest.approx(4.6e-4, abs=0.05e-4)
    assert threshold_at_dbm(10**-4.5, -74, -71) == pytest.approx(-72.5)
    slope, bber, _ = blocks.ratios(1e-5, 1e-5 * (blocks.ses_ber / 1e-12) ** (1 / 8))
    assert slope == pytest.approx(8)

    def errored_blocks(log_time):  # at the BER that is exceeded for this part of the time
        return math.exp(log_time) * 19940 * blocks.ses_ber * (math.exp(log_time) / 1e-5) ** -8 / 5

    # The plain integral has 0.458 where the manual has 1/2.8.
    plain = integrate.quad(errored_blocks, math.log(1e-5), 0)[0]
    assert bber - 19940e-12 == pytest.approx(plain / (2.8 * 0.458))
    assert blocks.ratios(1e-5, 1e-5) is None


def test_the_ber_for_ses_of_a_multiplex_section_is_the_tables():
    poisson, bursty = (Blocks(801, 192000, 1e-12, alpha1, 5, 1).ses_ber for alpha1 in (1, 30))
    assert stats.binom(801, poisson).pmf(np.arange(1, 801, 2)).sum() == pytest.approx(0.15, abs=0.01)  # odd errors
    assert poisson < bursty < 1e-3  # the manual's range


def test_land_mobile_against_scipy():
    assert land_mobile.locations_served_pct(10, 8) == pytest.approx(100 * stats.norm.cdf(10 / 8))
    assert land_mobile.time_served_pct(10) == pytest.approx(100 * stats.rayleigh(scale=0.5**0.5).sf(10**-0.5))


def test_generic_equipment_against_textbooks():
    # WR-90 in copper loses 0.108 dB/m at 10 GHz.
    assert generic_equipment.waveguide_db_100m(0.02286, 0.01016, 10000) == pytest.approx(10.8, abs=0.1)
    assert generic_equipment.dish_gain_dbi(1.2, 11000) == pytest.approx(17.8 + 20 * math.log10(1.2 * 11), abs=0.06)
    es_n0 = 10 ** (generic_equipment.qam_snr_db(4, 1e-6) / 10)
    assert special.erfc(math.sqrt(es_n0 / 2)) / 2 == pytest.approx(1e-6)


@pytest.mark.parametrize("share", [1, 0.3, 0.083])
def test_shallow_fades_fall_for_any_occurrence(share):
    curves = p530_multipath.exceedance_pct(np.logspace(-9, 6, 61)[:, None], np.linspace(0, 60, 601), share)
    assert (np.diff(curves) <= 1e-12).all()
