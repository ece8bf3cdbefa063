"""The commands take any carrier, any antenna and any hop of a link."""

import json

import numpy as np
import pytest

import hopscope
from hopscope.cli.main import main
from support.made_terrain import write_hgt
from support.networks import write_links


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    usual = {"height_a_m": 80, "height_b_m": 80, "gain_a_dbi": 40, "gain_b_dbi": 40, "lat_a": 10.2, "lat_b": 10.2}
    usual |= {"polarization": "V", "frequency_mhz": 6000, "frequency_b_mhz": 6400, "tx_power_dbm": 20}
    second = {"more_channels": "11000/11500 V 14 dBm 44 dBi", "diversity_height_b_m": 60}
    links = [
        hopscope.Link(link="X", lon_a=10.1, lon_b=10.14, **usual | second),
        hopscope.Link(link="Y", lon_a=10.18, lon_b=10.22, **usual | second),
    ]
    tile = write_hgt(folder / "N10E010.hgt", np.full((1201, 1201), 200))
    return [str(write_links(folder / "links.csv", links)), "--dem", str(tile)]


def answer(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("pair", [("X:a/2", "Y:b/2"), ("X:a", "Y:b/div"), ("X:a/2", "Y:b/2/div")])
def test_a_pair_on_any_carrier_has_the_level_of_the_network_study(capsys, files, pair):
    cases = answer(capsys, "interference", *files, "--mechanisms", "clear air")["cases"]
    (case,) = (one for one in cases if (one["tx"], one["rx"]) == pair)
    found = answer(capsys, "clear-air", *files, "--tx", pair[0], "--rx", pair[1])
    assert found["interference_dbm"] == pytest.approx(case["clear_air_dbm"], abs=0.01)


def test_a_carrier_that_a_link_lacks_is_refused_with_those_that_it_has(capsys, files):
    assert main(["clear-air", *files, "--tx", "X:a/3", "--rx", "Y:b"]) == 2
    assert "X:a, X:b, X:b/div, X:a/2" in capsys.readouterr().err


def test_a_tree_on_one_hop_reaches_the_verdict(capsys, files, tmp_path):
    passives = tmp_path / "passives.csv"
    header, row = "link,type,lat,lon,height_m,width_m,face_height_m", "X,single,10.23,10.14,80,9,9"
    passives.write_text(f"{header}\n{row}\n")
    hop = ["profile", *files, "--with", str(passives), "--link", "X", "--hop", "2"]
    assert answer(capsys, *hop)["distance_km"] == pytest.approx(0.03 * 110.61, abs=0.005)
    assert main([*hop, "--edit", "structure", "distance_km=1", "height_m=85", "--out", str(tmp_path / "two.csv")]) == 0
    capsys.readouterr()
    passives.write_text(f"{header},second_profile\n{row},two.csv\n")
    main(["report", *files, "--with", str(passives), str(tmp_path / "two.csv"), "--no-interference", "--json"])
    link = json.loads(capsys.readouterr().out)["links"][0]
    assert link["min_clearance_f1"] < 0
    assert link["checks"][0]["state"] == "fail"
