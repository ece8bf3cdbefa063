"""The command `loss-map`: exact places, and sharing the work. Also `--hop` of the path studies."""

import pickle

import numpy as np
import pytest
from pyproj import Geod

from hopscope.cli.commands import loss_map
from hopscope.cli.main import build_parser
from hopscope.errors import InputError
from support.made_terrain import hills, write_hgt

STATION = ("--lat", 45.5, "--lon", 10.5, "--height-m", 60, "--rx-height-m", 60, "--frequency-mhz", 6000)
WGS84 = Geod(ellps="WGS84")


@pytest.fixture(scope="module")
def flat(tmp_path_factory):
    return write_hgt(tmp_path_factory.mktemp("flat") / "N45E010.hgt", np.full((1201, 1201), 100))


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    return write_hgt(tmp_path_factory.mktemp("hilly") / "N45E010.hgt", hills(3, 1201, 60, 4))


def free_space_db(lat, lon):
    """P.452 eq 8 at 6 GHz, with 0.009 dB/km of gases."""
    km = WGS84.inv(10.5, 45.5, lon, lat)[2] / 1000
    return 92.4 + 20 * np.log10(6 * km) + 0.009 * km


def small_map(run, dem, tmp_path, *more):
    return run(
        "loss-map", "--dem", dem, *STATION, "--time-pct", 50, "--size-deg", 0.02, "--out", tmp_path / "m.tif", *more
    )


def test_each_place_gets_its_loss_or_level_also_beyond_the_map(run, flat, tmp_path):
    places = [(45.505, 10.5), (45.5, 10.55)]
    flags = [part for place in places for part in ("--at", *place)]
    found = small_map(run, flat, tmp_path, *flags, "--json").json["places"]
    assert [(one["lat"], one["lon"]) for one in found] == places
    assert [one["value"] for one in found] == pytest.approx([free_space_db(*place) for place in places], abs=0.02)
    level = ("--quantity", "received", "--gain-dbi", 10, "--tx-power-dbm", 20, "--loss-db", 1, "--remote-gain-dbi", 3)
    ran = small_map(run, flat, tmp_path, *flags[:3], *level)
    assert f"45.505, 10.5: {32 - free_space_db(*places[0]):.1f} dBm" in ran.out


def test_a_place_in_a_shadow_gets_the_loss_of_the_single_path(run, hilly, tmp_path):
    (place,) = small_map(run, hilly, tmp_path, "--rx-height-m", 2, "--at", 45.6, 10.6, "--json").json["places"]
    links = tmp_path / "links.csv"
    links.write_text("lat_a,lon_a,lat_b,lon_b,frequency_mhz\n45.5,10.5,45.6,10.6,6000\n")
    antenna = "gain_dbi=0,azimuth_deg=0,elevation_deg=0"
    tx = f"lat=45.5,lon=10.5,height_m=60,{antenna},frequency_mhz=6000,tx_power_dbm=0"
    rx = f"lat=45.6,lon=10.6,height_m=2,{antenna}"
    path = run("clear-air", links, "--dem", hilly, "--tx", tx, "--rx", rx, "--time-pct", 50, "--json").json
    assert place["value"] == pytest.approx(path["basic_loss_db"], abs=0.01)
    assert place["value"] > free_space_db(45.6, 10.6) + 10


@pytest.mark.parametrize("bad", [(47, 10.5), (45.5, 10.5), (95, 10.5), ("nan", 10.5)])
def test_a_bad_place_does_not_stop_the_others(run, flat, tmp_path, bad):
    ran = small_map(run, flat, tmp_path, "--at", *bad, "--at", 45.505, 10.5)
    assert ran.status == 1
    assert f"error: --at {bad[0]} {bad[1]}: " in ran.err
    assert ran.out.splitlines()[1:] == [
        f"{bad[0]}, 10.5: not computed",
        f"45.505, 10.5: {free_space_db(45.505, 10.5):.1f} dB",
    ]


def test_dask_gives_the_same_map(run, hilly, tmp_path):
    distributed = pytest.importorskip("distributed")
    small_map(run, hilly, tmp_path)
    expected = (tmp_path / "m.tif").read_bytes()
    (tmp_path / "m.tif").unlink()
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "silence_logs": 60}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, protocol="tcp", **settings
    ) as cluster:
        assert small_map(run, hilly, tmp_path, "--scheduler", cluster.scheduler_address).status == 0
    assert (tmp_path / "m.tif").read_bytes() == expected
    assert small_map(run, hilly, tmp_path, "--workers", 0).status == 2


def test_a_worker_refuses_other_terrain_under_the_same_name(tmp_path):
    tile = write_hgt(tmp_path / "N45E010.hgt", np.full((1201, 1201), 100))
    words = ("loss-map", "--dem", tile, *STATION, "--size-deg", 0.02, "--out", "m.tif")
    args = build_parser().parse_args([str(word) for word in words])
    recipe = pickle.dumps(loss_map._Map(args))
    assert pickle.loads(recipe).plan.wedges == 4
    write_hgt(tile, np.full((1201, 1201), 101))
    with pytest.raises(InputError, match="other terrain"):
        pickle.loads(recipe)


@pytest.mark.parametrize("command", ["heights", "diffraction", "reflections", "ducts"])
def test_hop_chooses_a_hop_of_a_link_with_a_passive(run, flat, tmp_path, command):
    links, passives = tmp_path / "links.csv", tmp_path / "passives.csv"
    links.write_text("link,lat_a,lon_a,lat_b,lon_b,frequency_mhz\nX,45.5,10.5,45.6,10.5,6000\n")
    passives.write_text("link,name,type,lat,lon,height_m,width_m,face_height_m\nX,P,single,45.51,10.55,80,6,6\n")
    given = command, links, "--dem", flat, "--with", passives, "--json"
    for hop, end_lat in ((1, 45.5), (2, 45.6)):
        study = run(*given, "--hop", hop).json
        assert study["link"] == f"X hop {hop}"
        if length_km := study.get("distance_km") or study.get("end_km"):
            assert length_km == pytest.approx(WGS84.inv(10.5, end_lat, 10.55, 45.51)[2] / 1000, abs=1e-3)
        else:  # the ray's end is the passive's face, or B's assumed antenna
            assert study["height_m"] == (80, 30)[hop - 1]
    ran = run(*given, "--hop", 3)
    assert ran.status
    assert "hop is" in ran.err
