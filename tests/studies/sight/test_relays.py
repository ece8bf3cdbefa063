"""Relays: the command's contract, water, channels, passive repeaters, two relays, and the cure."""

import csv
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopscope
from hopscope.geo import geodesic
from hopscope.studies.sight.places import relay_places
from hopscope.studies.sight.relays import find_relays
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from support.made_terrain import hills, raster_of, terrain_of
from support.shared_data import shared
from support.tile_server import tile_server

RADIO = {"frequency_mhz": 11245.0, "frequency_b_mhz": 10755.0, "bandwidth_mhz": 40.0, "polarization": "V"}
RADIO |= {"gain_a_dbi": 38.0, "gain_b_dbi": 38.0, "tx_power_dbm": 20.0, "rx_threshold_dbm": -70.0}
RADIO |= {"rain_rate_mm_h": 30.0, "dn1": -250.0, "height_a_m": 15.0, "height_b_m": 15.0}
ACROSS = hopscope.Link(link="X", lat_a=0.05, lon_a=0.01, lat_b=0.05, lon_b=0.09, **RADIO)


def write_table(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def ridges(*columns, height_m=120):
    """Rough ground, with ridges from north to south."""
    ground = hills(3, 121, relief_m=1.0)
    for column in columns:
        ground += height_m * np.maximum(1 - np.abs(np.arange(121) - column) / 4, 0)
    return ground


def hops_at(link, lat, lon, height_m):
    return [
        replace(link, lat_b=lat, lon_b=lon, height_b_m=height_m),
        replace(link, lat_a=lat, lon_a=lon, height_a_m=height_m),
    ]


@pytest.mark.parametrize(
    ("tile", "ends", "height_m"),
    [("N44E005", (44.174, 5.279, 44.42, 5.45), 5), ("N52E008", (52.5, 8.2, 52.55, 8.75), 45)],
)
def test_with_that_mast_at_a_relay_the_report_finds_both_hops_clear(run, tmp_path, tile, ends, height_m):
    dem = shared(f"inputs/dem/{tile}.hgt")
    row = dict(zip(("lat_a", "lon_a", "lat_b", "lon_b"), ends, strict=True)) | {"link": "X", "frequency_mhz": 7500}
    table = write_table(tmp_path / "links.csv", [row])
    relays = run("relay", table, "--dem", dem, "--link", "X", "--height-m", height_m, "--json").json["relays"]
    assert len(relays) >= 2
    rows = [row] + [
        row
        | {"link": f"{number}{end}", f"lat_{end}": one["lat"], f"lon_{end}": one["lon"], f"height_{end}_m": height_m}
        for number, one in enumerate(relays)
        for end in "ab"
    ]
    direct, *hops = run("report", write_table(table, rows), "--dem", dem, "--no-interference", "--json").json["links"]
    assert direct["min_clearance_f1"] < 0.6 <= min(hop["min_clearance_f1"] for hop in hops)
    for one, other in combinations(relays, 2):
        apart_m = geodesic.inverse(one["lat"], one["lon"], other["lat"], other["lon"]).distance_m
        assert apart_m > 99 * direct["distance_km"]


@settings(max_examples=4)
@given(st.integers(0, 999), st.floats(3, 40), st.sampled_from([{}, {"clearance_fixed_m": 8.0}, {"second_k": 0.2}]))
def test_on_any_hills_a_mast_is_the_least_that_passes_the_path_check(seed, height_m, criteria):
    terrain, link = terrain_of(hills(seed, 121, 25, 4)), replace(ACROSS, **criteria)

    def fails(site, metres):
        results = hopscope.analyse_links(hops_at(link, site.lat, site.lon, metres), terrain)
        return any(one.checks[0].brief.startswith(("Blocked by", "Too little")) for one in results)

    for site, *second in relay_places(link, terrain, height_m, 2).routes()[:2]:
        if not second:
            assert site.least_height_m <= height_m
            assert not fails(site, max(site.least_height_m, 0.1))
            assert site.least_height_m < 2 or fails(site, site.least_height_m - 1.5)


def test_the_map_has_the_places_that_a_full_search_finds():
    terrain = terrain_of(hills(5, 61, 25, 4))
    link = replace(ACROSS, lat_a=0.025, lat_b=0.025, lon_a=0.005, lon_b=0.045)
    layer = relay_places(link, terrain, 20, 3).layer()
    lat, lon, masts_m = (array[::2, ::2].ravel() for array in (*layer.positions(), layer.values))
    inside = (np.maximum(np.abs(lat - 0.025), np.abs(lon - 0.025)) < 0.024) & (
        np.abs(np.abs(lon - 0.025) - 0.02) > 0.003
    )
    hops = [hop for place in zip(lat[inside], lon[inside], strict=True) for hop in hops_at(link, *place, 20.0)]
    clear = np.reshape([one.min_clearance_f1 >= 0.6 for one in hopscope.analyse_links(hops, terrain)], (-1, 2)).all(1)
    assert 20 < clear.sum() < clear.size - 20
    assert np.mean(clear == np.isfinite(masts_m[inside])) > 0.97


@pytest.mark.parametrize("water", ["sea", "sea bed", "lake", "land cover", None])
def test_no_relay_stands_in_water(water):
    """A spur from the south blocks the path, and the ground north of it sees both ends."""
    ground = hills(3, 121, relief_m=1.0) - 190
    ground[50:, 55:66] = 3000 + ground[50:, 55:66]
    basin = np.s_[:44]
    if water in ("sea", "sea bed", "lake"):
        ground[basin] = {"sea": 0, "sea bed": -0.5 - ground[basin] / 10, "lake": 4}[water]
    classes = np.full(ground.shape, 30, np.uint8)
    classes[basin] = 80
    cover = LandCover("worldcover", [raster_of(classes)]) if water == "land cover" else None
    found = relay_places(ACROSS, Terrain([raster_of(ground)], land_cover=cover), 30, 6)
    shore = (120 - 43.5) / 1200
    lat = found.layer().positions()[0]
    assert np.isfinite(found.layer().values[lat > shore]).any() == (water is None)
    assert found.routes()
    assert water is None or all(site.lat < shore for sites in found.routes() for site in sites)


def test_a_level_hilltop_and_a_level_plain_are_no_lakes():
    ground = np.full((121, 121), 100.0)
    ground[50:71, 57:64] = 110
    layer = relay_places(replace(ACROSS, height_a_m=10.0, height_b_m=10.0), terrain_of(ground), 30, 4).layer()
    for place in ((0.05, 0.05), (0.075, 0.05)):
        assert layer.values[tuple(round(float(index)) for index in layer.grid.index(*map(np.array, place)))] < 30


def test_the_written_hops_have_their_verdict_among_the_other_links(run, sample, tmp_path):
    out = tmp_path / "relayed.csv"
    flags = ["--dem", sample, "--json"]
    best = run("relay", sample / "links.csv", *flags, "--link", "L4", "--margin-km", 1, "--write-links", out).json
    reported = {link["link"]: link for link in run("report", out, *flags).json["links"]}
    first, second = best["relays"][0]["hops"]
    assert "L4" not in reported
    assert reported["L3"]["verdict"] == best["relays"][0]["verdict"] == "pass"
    for hop in (first, second):
        assert [check["state"] for check in reported[hop["link"]]["checks"]] == ["pass"] * 5
        assert reported[hop["link"]]["min_clearance_f1"] == pytest.approx(hop["min_clearance_f1"])
    assert first["columns"]["site_b"] == second["columns"]["site_a"] == "L4 relay"
    # The relay sends in the low half on both hops, on different channels.
    assert first["columns"]["frequency_b_mhz"] != second["columns"]["frequency_mhz"] < 11200


def test_the_end_that_shares_a_site_keeps_its_half_of_the_band():
    terrain = terrain_of(ridges(60))
    beside_b = replace(ACROSS, link="Y", lat_a=0.09, lon_a=0.09, frequency_mhz=11645.0, frequency_b_mhz=11155.0)
    route = find_relays(ACROSS, terrain, margin_km=0.3, others=[ACROSS, beside_b]).relays[0]
    hops = [hop.link for hop in route.hops]
    assert hops[1].frequency_b_mhz < hops[1].frequency_mhz
    network = hopscope.network_interference([*hops, beside_b], terrain, hopscope.NetworkOptions(mechanisms="clear air"))
    assert not network.violations
    assert {one.check.state for one in network.links.values()} == {"pass"}
    assert [hop.checks[3].message for hop in route.hops] == [network.links[hop.link].check.message for hop in hops]


def test_a_passive_repeater_is_offered_only_where_it_closes_the_budget(tmp_path):
    terrain = terrain_of(ridges(22, height_m=200))
    link = replace(ACROSS, obstruction_loss_db=30.0)
    offer = find_relays(link, terrain, margin_km=0.1).relays[0].passive
    library = hopscope.read_library([write_table(tmp_path / "passives.csv", [offer.row])])
    changed, clear_air = replace(link, **offer.changes), hopscope.NetworkOptions(mechanisms="clear air")
    network = hopscope.network_interference([changed], terrain, clear_air, library)
    (result,) = network.judge([hopscope.analyse_link(changed, terrain, library)])
    assert result.passives
    assert (result.verdict, result.passed) == (offer.verdict, True)
    assert result.availability_with_interference_pct == pytest.approx(offer.availability_annual_pct)
    weak = find_relays(replace(link, rx_threshold_dbm=-42.0), terrain, margin_km=0.1)
    assert [route.passive for route in weak.relays] == [None] * len(weak.relays) != []


def test_two_ridges_need_two_relays_and_the_cure_comes_before_tall_masts():
    terrain = terrain_of(ridges(40, 80))
    found = hopscope.find_cures(ACROSS, terrain, relay=True)
    assert (found.cures, found.blocked, found.action) == ([], True, found.relay.text)
    assert found.with_tall_masts
    assert [round(1200 * site.lon) for site in found.relay.sites] == [40, 80]
    hops = [hop.link for hop in found.relay.hops]
    assert all(result.passed for result in hopscope.analyse_links(hops, terrain))
    assert not hopscope.network_interference(hops, terrain, hopscope.NetworkOptions(mechanisms="clear air")).violations
    assert hopscope.find_cures(hops[0], terrain, relay=True).relay is None


def test_hops_that_together_miss_the_target_are_strengthened_or_get_a_caution(monkeypatch):
    terrain, link = terrain_of(ridges(60)), replace(ACROSS, rx_threshold_dbm=-40.0, availability_target_pct=99.0)
    hops = find_relays(link, terrain, margin_km=0.1).relays[0].hops
    target_pct = min(hop.availability_annual_pct for hop in hops) - 1e-6
    link = replace(link, availability_target_pct=target_pct)
    route = find_relays(link, terrain, margin_km=0.1).relays[0]
    results = hopscope.analyse_links([hop.link for hop in route.hops], terrain)
    assert sum(100 - result.availability_annual_pct for result in results) <= 100 - target_pct
    assert route.verdict == "pass"
    assert any(hop.changed for hop in route.hops)

    monkeypatch.setattr("hopscope.studies.cures.search.Search.run", lambda _search: [])
    route = find_relays(link, terrain, margin_km=0.1).relays[0]
    assert [hop.verdict for hop in route.hops] == ["pass", "pass"]
    assert route.verdict == "caution"
    assert route.availability_annual_pct < target_pct


def test_no_route_is_said_plainly_and_bad_input_is_refused(run, sample, tmp_path):
    ground = ridges(30, 90) + ridges(60, height_m=20) - 200
    ground[:, 45:76] = np.nan
    result = find_relays(ACROSS, terrain_of(ground), margin_km=1)
    assert (result.relays, result.pairs, result.notes[0].code) == ([], [], "relay-terrain-missing")
    with pytest.raises(hopscope.InputError, match="belongs to Rival"):
        find_relays(replace(ACROSS, other_operator="Rival"), terrain_of(ground))
    flags = ["relay", sample / "links.csv", "--link", "L4"]
    assert "--online" in run(*flags).err
    for bad in (["--height-m", "-3"], ["--margin-km", "0"], ["--link", "L99"], ["--out", tmp_path / "map.png"]):
        assert run(*flags, "--dem", sample, *bad).status == 2


def test_the_command_fetches_the_whole_search_area(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path))

    def ridge(lat, lon):
        return 100 + 90 * np.exp(-(((lon - 7.26) / 0.004) ** 2)) + np.sin(900 * lat)

    row = {"lat_a": 45.3, "lon_a": 7.23, "lat_b": 45.3, "lon_b": 7.29} | RADIO
    table = write_table(tmp_path / "links.csv", [row])
    with tile_server(ridge) as server:
        online = ["--online", "--terrain-url", server.template]
        found = run("relay", table, *online, "--margin-km", 4, "--json", "--out", tmp_path / "relays.kmz").json
    assert "relay-terrain-missing" not in {note["code"] for note in found["notes"]}
    assert found["relays"][0]["lon"] == pytest.approx(7.26, abs=0.002)
    assert (tmp_path / "relays.kmz").stat().st_size > 500


def test_a_link_with_several_channels_gets_hops_that_do_not_interfere():
    link = replace(ACROSS, more_channels="11325/10835 V")
    hops = [hop.link for hop in find_relays(link, terrain_of(ridges(60)), margin_km=0.1).relays[0].hops]
    clear_air = hopscope.NetworkOptions(mechanisms="clear air")
    network = hopscope.network_interference(hops, terrain_of(ridges(60)), clear_air)
    assert [one.check.state for one in network.links.values()] == ["pass", "pass"]
