import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import hopscope
from hopscope.models.antennas.gain_limits import GainLimits
from hopscope.models.antennas.pattern import ENVELOPES, Cut, Pattern, gain_dbi
from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.models.gases import p676
from hopscope.models.p452.bounds import min_loss_db
from hopscope.models.receiver import spectrum
from hopscope.models.receiver.spectrum import Curve


def flat(width_mhz):
    return Curve.mirrored((width_mhz / 2,), (0.0,))


@pytest.mark.parametrize(
    ("tx_mhz", "rx_mhz", "offset_mhz", "share"),
    [(30, 30, 0, 1), (30, 30, 15, 0.5), (40, 10, -5, 0.25), (10, 40, 22, 0.3)],
)
def test_rectangular_spectra_pass_their_overlap(tx_mhz, rx_mhz, offset_mhz, share):
    found = spectrum.rejection_db(flat(tx_mhz), flat(rx_mhz), flat(rx_mhz), np.array([offset_mhz, 100.0]))
    assert found == pytest.approx([-10 * np.log10(share), np.inf])


@given(st.floats(-130, 130), st.sampled_from([3.5, 28, 56]))
def test_rejection_against_quadrature(offset_mhz, width_mhz):
    emission, own = spectrum.fcc_mask(width_mhz), spectrum.fcc_mask(30)
    receiver = Curve((-200, -20, -14, 14, 25, 200), (-70, -40, 0, 0, -55, -60))

    def share(curve, shift):
        def integral(level_db):
            points = [*curve.offset_mhz, *(mhz - shift for mhz in receiver.offset_mhz)]
            ends = -curve.reach_mhz, curve.reach_mhz
            return quad(lambda f: 10 ** (level_db(f) / 10), *ends, points=points, limit=200, epsabs=0, epsrel=1e-6)[0]

        return integral(lambda f: curve.at(f) + receiver.at(f + shift) - 999 * (abs(f + shift) > 200)) / integral(
            curve.at
        )

    expected_db = 10 * np.log10(share(own, 0) / share(emission, offset_mhz))
    assert spectrum.rejection_db(emission, own, receiver, np.array([offset_mhz]))[0] == pytest.approx(
        expected_db, abs=1e-3
    )


def test_the_fcc_mask_at_points_worked_from_the_rule():
    # For 10 MHz, A = 45 + 0.8 (P - 50) within 50 and 80 dB, and a flat channel is 33.98 dB down in 4 kHz.
    expected = 33.98 - np.array([33.98, 50, 61, 80])
    assert spectrum.fcc_mask(10).at(np.array([4.9, 5.3, -7, 20])) == pytest.approx(expected, abs=0.01)


@given(
    km=st.floats(0.1, 900),
    ghz=st.floats(0.1, 80),
    pct=st.floats(-3, 1.69).map(lambda power: 10**power),
    heights_m=st.tuples(st.floats(1, 2000), st.floats(1, 2000)),
    lat=st.floats(-85, 85),
    delta_n=st.floats(0, 150),
    n0=st.floats(200, 500),
    seed=st.integers(0, 999),
)
def test_no_path_loses_less_than_the_bound(km, ghz, pct, heights_m, lat, delta_n, n0, seed):
    random = np.random.default_rng(seed)
    ground_m = random.uniform(0, 1, (12, 60)) * np.repeat([0, 5, 50, 500], 3)[:, None]
    found = hopscope.p452_loss(
        np.linspace(0, km, 60),
        ground_m,
        zone=np.tile([1, 2, 3], 4)[:, None] + 0 * ground_m,
        frequency_ghz=ghz,
        time_pct=pct,
        tx_height_m=heights_m[0],
        rx_height_m=heights_m[1],
        lat=lat,
        delta_n=delta_n,
        n0=n0,
    )
    gas_db_km = 0.95 * sum(p676.specific_attenuation_db_km(ghz, 1013.25, 288.15, 3.0))
    assert found["Lb"].min() >= min_loss_db(np.array(km), ghz, pct, n0, gas_db_km)


def test_free_space_would_be_no_bound():
    path = {"tx_height_m": 100, "rx_height_m": 100, "lat": 40, "delta_n": 45, "n0": 325, "zone": 3}
    found = hopscope.p452_loss(np.linspace(0, 60, 99), np.zeros(99), frequency_ghz=2, time_pct=0.001, **path)
    assert found["Lb"] < found["Lbfsg"] - 10
    assert 0 < found["Lb"] - min_loss_db(np.array(60.0), 2, 0.001, 325, 0) < 1.5


_LOBED = (0, 1, 2.5, 70, 100, 180), (0, -20, -45, -60, -33, -70)
_DISH, _PANEL = (Cut((-180, -95, -90, -wide, 0, wide, 180), (-60, -60, -25, -30, 0, -30, -60)) for wide in (3, 88))
ANTENNAS = [
    *(
        (pattern and pattern.suited(18000, None), dbi)
        for pattern in (None, *ENVELOPES.values())
        for dbi in (10, 25, 44, 58)
    ),
    (Pattern("lobed", *_LOBED), 40),
    (Pattern("dish", *_LOBED, horizontal=_DISH, vertical=_DISH), 40),
    (Pattern("panel", *_LOBED, horizontal=Cut((-180, 0, 180), (-20, 0, -20)), vertical=_PANEL), 16),
]


@pytest.mark.parametrize("antenna", ANTENNAS)
def test_gain_limits_cover_every_direction(antenna):
    limits, random = GainLimits([antenna]), np.random.default_rng(1)
    turn_deg, elevation_deg = np.array([[180], [90]]) * random.uniform(-1, 1, (2, 20000)) ** 3
    for tilt_deg in (0, -4, 35):
        most_dbi = limits.aside_dbi(np.zeros(20000, int), np.abs(turn_deg), np.full(20000, tilt_deg))
        assert np.all(gain_toward_dbi(*antenna, turn_deg, elevation_deg, tilt_deg) <= most_dbi)
    angles = np.linspace(0, np.pi, 400_001)
    rings_sr = 10 ** (gain_dbi(*antenna, np.degrees(angles)) / 10) * 2 * np.pi * np.sin(angles) * angles[1]
    assert rings_sr[angles <= np.radians(4)].sum() <= limits.inside_sr(0, 4)
    assert rings_sr[angles >= np.radians(4)].sum() <= limits.outside_sr(0, 4)
