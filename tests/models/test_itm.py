import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hopscope.errors import InputError
from hopscope.formats.cases.itm_cases import case_arguments
from hopscope.models.itm.point_to_point import ItmOptions, itm_loss, spacing_m
from support.made_terrain import hills
from support.shared_data import shared, shared_rows

HEADER = "h_tx__meter,h_rx__meter,epsilon,sigma,N_0,f__mhz,pol,climate,time,location,situation,mdvar"


def profiles(name="pfls.csv"):
    lines = shared(f"validation/itm/{name}").read_text().split()
    numbers = [np.array(line.strip(",").split(","), float) for line in lines]
    return [(np.arange(len(row) - 2) * row[1] / 1000, row[2:]) for row in numbers]


def write_profile(path, distance_km, ground_m):
    path.write_text("d (km),h (m)\n" + "".join(f"{d:.6f},{h}\n" for d, h in zip(distance_km, ground_m, strict=True)))
    return path


def test_the_command_matches_the_official_rows_to_their_rounding(run, tmp_path):
    expected = [float(row["A__db"]) for row in shared_rows("validation/itm/p2p.csv")]
    for case, profile in enumerate(profiles()):
        path = write_profile(tmp_path / "profile.csv", *profile)
        ran = run("itm", path, "--cases", shared("validation/itm/p2p.csv"), "--json")
        assert (ran.status, len(ran.json)) == (0, 5)
        assert ran.json[case]["loss_db"] == pytest.approx(expected[case], abs=0.005)


def test_the_computed_cases_match_and_warn_as_the_reference_does():
    distance_km, ground_m = profiles()[0]
    rows = shared_rows("validation/itm/generated_p2p.csv")
    assert len(rows) == 500
    for row in rows:
        start, points = int(row["start_index"]), int(row["n_intervals"]) + 1
        found = itm_loss(distance_km[:points].round(6), ground_m[start : start + points], *case_arguments(row))
        assert found.loss_db == pytest.approx(float(row["A__db"]), abs=1e-4)
        assert bool(found.warnings) == (row["warnings"] != "0")


def test_ntias_table_of_confidence_and_reliability():
    profile = profiles("cmd_examples/pfl.txt")[0]
    table = {10: (110.9, 117.2, 129.1), 65: (110.9, 117.4, 129.2), 90: (110.9, 117.5, 129.3)}
    for time_pct, losses in table.items():
        for situation_pct, loss_db in zip((10, 60, 90), losses, strict=True):
            options = ItmOptions(vertical=True, variability_mode=1, time_pct=time_pct, situation_pct=situation_pct)
            found = itm_loss(*profile, 15, 3, 3500, options)
            assert found.loss_db == pytest.approx(loss_db, abs=0.05)
    assert found.horizon_distances_m == pytest.approx((14868, 6494), abs=0.5)
    assert (found.surface_refractivity, found.irregularity_m) == pytest.approx((251.5, 3.2), abs=0.05)


@given(st.integers(0, 50), st.floats(0.05, 3), st.floats(1, 200), st.floats(30, 20000), st.sampled_from([1, 2, 3, 33]))
def test_a_loss_not_exceeded_for_longer_is_greater(seed, step_km, height_m, frequency_mhz, mode):
    path = (np.arange(81) * step_km, hills(seed)[40], height_m, 10, frequency_mhz)
    losses = [itm_loss(*path, ItmOptions(time_pct=pct, variability_mode=mode)).loss_db for pct in (1, 40, 60, 99)]
    assert np.isfinite(losses).all()
    assert losses == sorted(losses)


def test_uneven_spacing_is_refused():
    with pytest.raises(InputError, match="equally spaced"):
        spacing_m(np.array([0, 1, 2, 3.5]))


def test_a_bad_case_keeps_its_place_and_the_rest_run(run, tmp_path):
    profile = write_profile(tmp_path / "profile.csv", np.arange(81) * 0.5, hills(1)[40])
    good = "10,10,15,0.005,301,900,0,5,50,50,50,12"
    bad = [good.replace("900", "5"), good.replace(",5,", ",8,"), good.replace("301", "x"), good[:-2] + "7", "10,10"]
    (tmp_path / "cases.csv").write_text("\n".join([HEADER, *bad, good]))
    ran = run("itm", profile, "--cases", tmp_path / "cases.csv", "--json")
    assert ran.status == 1
    assert [case["loss_db"] is None for case in ran.json] == [True] * 5 + [False]
    assert "cases.csv, row 2: the frequency in MHz is 5" in ran.err
    assert "Reference dB" in run("itm", profile, "--cases", tmp_path / "cases.csv").out
