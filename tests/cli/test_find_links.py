"""`find-links` and `propose-network`, against `report`."""

import csv
from itertools import combinations

import numpy as np
import pytest

from hopscope.formats.rasters.geotiff_writer import geotiff_bytes
from support.made_terrain import raster_of
from support.tile_server import tile_server

SITES = {
    "Ridge": (36.66583, -84.14333, 30),
    "=Knob": (36.56583, -84.2725, 40),
    "Town": (36.58333, -84.17, 40),
    "North": (36.69667, -84.17583, 35),
    "Gap": (36.62583, -84.2725, 30),
    "Hollow": (36.485, -84.23083, 3),
}


def write_sites(folder, sites, more=""):
    rows = "".join(f"{name},{lat},{lon},{height_m}\n" for name, (lat, lon, height_m) in sites.items())
    (folder / "sites.csv").write_text("name,lat,lon,height_m\n" + rows + more)
    return folder / "sites.csv"


def assert_as_the_report(run, folder, sites, *terrain):
    found = run("find-links", write_sites(folder, sites), *terrain, "--frequency-mhz", 7500, "--json")
    pairs = list(combinations(sites, 2))
    rows = "".join(",".join(map(str, [*sites[a], *sites[b], 7500])) + "\n" for a, b in pairs)
    (folder / "pairs.csv").write_text("lat_a,lon_a,height_a_m,lat_b,lon_b,height_b_m,frequency_mhz\n" + rows)
    links = run("report", folder / "pairs.csv", *terrain, "--no-interference", "--json").json["links"]
    clear = {pair: f1 for pair, link in zip(pairs, links, strict=True) if (f1 := link["min_clearance_f1"]) >= 0.6}
    assert 0 < len(clear) < len(pairs)
    assert found.status == 0
    ours = {(link["site_a"], link["site_b"]): link["min_clearance_f1"] for link in found.json["links"]}
    assert ours == pytest.approx(clear, abs=1e-4)


def test_the_clear_paths_are_those_of_the_report(run, sample, tmp_path):
    assert_as_the_report(run, tmp_path, SITES, "--dem", sample)


def test_so_they_are_on_fetched_tiles(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path / "cache"))
    sites = {f"S{n}": (10.01 + 0.007 * n, 20.01 + 0.006 * (n * 3 % 5), 20) for n in range(5)}
    with tile_server(lambda lat, lon: 300 + 25 * np.sin(400 * lat) * np.cos(300 * lon)) as server:
        online = "--online", "--terrain-url", server.template
        assert_as_the_report(run, tmp_path, sites, *online)
        hill = raster_of(np.full((9, 9), 330.0), 10.0325, 20.03, 1 / 3600)
        (tmp_path / "hill.tif").write_bytes(geotiff_bytes(hill.grid, hill.read(hill.grid.window), "A hill"))
        assert_as_the_report(run, tmp_path, sites, *online, "--dem", tmp_path / "hill.tif")


def test_bad_rows_and_missing_terrain_are_told_and_the_rest_runs(run, sample, tmp_path):
    path = write_sites(tmp_path, SITES, "Bad,136,-84.2,30\nAway,37.2,-84.2,30\n")
    ran = run("find-links", path, "--dem", sample, "--frequency-mhz", 7500, "--json", "--out", tmp_path / "paths.csv")
    assert ran.status == 1
    assert ("row 8" in ran.err, "the site Away has no terrain" in ran.err) == (True, True)
    assert [pair["site_b"] for pair in ran.json["unknown"]] == ["Away"] * len(SITES)
    rows = list(csv.DictReader((tmp_path / "paths.csv").read_text("utf-8-sig").splitlines()))
    assert len(rows) == len(ran.json["links"]) + len(SITES)
    assert "'=Knob" in {row["site_a"] for row in rows}
    near = run("find-links", path, "--dem", sample, "--frequency-mhz", 7500, "--json", "--max-km", 12).json
    assert near["links"] == [link for link in ran.json["links"] if link["distance_km"] <= 12]


@pytest.mark.parametrize("layout", ["tree", "rings"])
def test_the_report_passes_the_written_links(run, sample, tmp_path, layout):
    written = tmp_path / "network.csv"
    common = ["--dem", sample, "--project-climate", "rain_rate_mm_h=50", "dn1=-300", "--json"]
    ask = ["propose-network", write_sites(tmp_path, SITES), "--frequency-mhz", 11000, "--layout", layout, *common]
    proposal = run(*ask, "--write-links", written, "--out", tmp_path / "network.html").json
    report = run("report", written, *common).json
    assert len(report["links"]) >= len(proposal["sites"]) >= 4
    assert {check["state"] for link in report["links"] for check in link["checks"]} == {"pass"}
    for ours, theirs in zip(proposal["links"], report["links"], strict=True):
        name = "availability_with_interference_pct"
        assert (ours["link"], ours[name]) == (theirs["link"], pytest.approx(theirs[name], abs=1e-7))
    assert not proposal["climate_assumed"]
    assert "Availability to" in (tmp_path / "network.html").read_text("utf-8")
    assert run(*ask, "--existing", written).json["links"] == []


def test_sites_of_one_name_are_told_apart_and_missing_terrain_decides_nothing(run, sample, tmp_path):
    near = {name: SITES[name] for name in ("Ridge", "North")}
    sites = write_sites(tmp_path, near, "Ridge,36.485,-84.23083,3\nOff,36.8,-84.0,30\n")
    flags = [sites, "--dem", sample, "--frequency-mhz", 11000]
    out = run("find-links", *flags).out
    assert "Ridge (36.66583° N, 84.14333° W)  North" in out
    assert "Off" in out.split("may have a clear path where terrain is missing")[1]
    assert "\nRidge (36.48500° N, 84.23083° W) " in run("propose-network", *flags).out
    ran = run("propose-network", *flags, "--gateway", "Off")
    assert ran.status == 2
    assert "the gateway cannot be used: the site Off has no terrain" in ran.err
