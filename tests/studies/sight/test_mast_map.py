"""A mast's map against closed forms, GDAL's viewshed and the link engine, and its files."""

import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.warp
from hypothesis import given, settings
from hypothesis import strategies as st

import hopscope
from hopscope.geo import geodesic
from hopscope.project.site import Site
from hopscope.studies.sight.mast_map import mast_map
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain
from support.gdal_peer import mast_map_agreement
from support.made_terrain import hills, raster_of, terrain_of
from support.shared_data import require, shared
from support.tile_server import tile_server

SUMMIT = Site("Mid Summit", 36.56583, -84.2725, 35.0)
RADIUS_M = 4 / 3 * 6_371_000


def pixels(result, count, chosen=np.isfinite):
    """The latitude, longitude and value of some pixels."""
    layer = result.layer()
    picked = np.random.default_rng(1).choice(np.flatnonzero(chosen(layer.values)), count)
    return [array.ravel()[picked].astype(float) for array in (*layer.positions(), layer.values)]


def value_at(result, lat, lon):
    layer = result.layer()
    return layer.values[tuple(round(float(index)) for index in layer.grid.index(np.array(lat), np.array(lon)))]


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("south", [-0.3, 70.0])
def test_over_a_smooth_earth_the_mast_is_that_of_the_radio_horizon(south):
    site = Site("S", south + 0.3, 179.9, 10.0)  # the map crosses the antimeridian
    terrain = terrain_of(np.full((181, 541), 50.0), south, 179.0, 1 / 300)
    lat, lon, masts_m = pixels(mast_map(site, terrain, clearance_target_f1=0), 500)
    beyond_m = geodesic.inverse(site.lat, site.lon, lat, lon).distance_m - np.sqrt(2 * RADIUS_M * 10)
    assert masts_m.max() > 14
    assert masts_m == pytest.approx(np.maximum(beyond_m, 0) ** 2 / (2 * RADIUS_M), abs=0.05)


def test_behind_a_wall_the_mast_clears_its_top_and_the_fresnel_zone():
    heights = np.full((41, 241), 100.0)
    heights[:, 120] = 160
    site = Site("S", 20 / 1200, 20 / 1200, 40.0)
    result = mast_map(site, terrain_of(heights), frequency_mhz=3000, radius_km=20)
    near_m, far_m = 100 * 92.766, 80 * 92.766
    top_m = 160 + near_m * far_m / (2 * RADIUS_M) + 0.6 * np.sqrt(0.09993 * near_m * far_m / (near_m + far_m))
    expected_m = 140 + (top_m - 140) * (near_m + far_m) / near_m - 100
    assert value_at(result, site.lat, 200 / 1200) == pytest.approx(expected_m, abs=0.3)
    assert result.exact(site.lat, 200 / 1200) == pytest.approx(expected_m, abs=0.05)


@pytest.mark.parametrize(("tile", "lat", "lon"), [("N44E005", 44.174, 5.279), ("N52E008", 52.5, 8.5)])
def test_the_line_of_sight_is_that_of_gdal(tile, lat, lon, tmp_path):
    require(shutil.which("gdal_viewshed"), "gdal_viewshed")
    found = mast_map_agreement(shared(f"inputs/dem/{tile}.hgt"), lat, lon, 30, 15, tmp_path)
    assert 10 < found["ours_visible_pct"] < 90
    assert found["same_where_clear_cut_pct"] > 98


@pytest.mark.parametrize(("mhz", "target_f1", "k"), [(6000, 0.6, 4 / 3), (900, 1.0, 2 / 3), (11000, -0.5, 4 / 3)])
def test_the_link_engine_finds_the_target_at_the_mapped_height(sample_terrain, mhz, target_f1, k):
    result = mast_map(SUMMIT, sample_terrain, frequency_mhz=mhz, clearance_target_f1=target_f1, k_factor=k)
    lat, lon, masts_m = pixels(result, 100, lambda values: (values > 5) & (values < 100))
    base = hopscope.Link(**SUMMIT.as_end("a"), lat_b=0, lon_b=0, frequency_mhz=mhz, k_factor=k)

    def clear(more_m):
        links = [
            replace(base, lat_b=place[0], lon_b=place[1], height_b_m=place[2] + more_m)
            for place in zip(lat, lon, masts_m, strict=True)
        ]
        return np.mean([one.min_clearance_f1 >= target_f1 for one in hopscope.analyse_links(links, sample_terrain)])

    assert clear(+3) >= 0.95
    assert clear(-3) <= 0.05


@settings(max_examples=8)
@given(st.integers(0, 99), st.floats(2, 60), st.floats(1, 40))
def test_a_higher_antenna_never_needs_a_higher_mast(seed, height_m, more_m):
    terrain = terrain_of(hills(seed, 41))
    low, high = (
        mast_map(Site("S", 0.0171, 0.0162, metres), terrain, radius_km=1.5).layer().values
        for metres in (height_m, height_m + more_m)
    )
    assert np.nanmax(high - low) < 0.5
    assert np.nanmin(high) >= 0


def test_missing_terrain_and_all_behind_it_is_unknown_unless_it_is_declared_sea():
    heights = np.full((121, 241), 20.0)
    heights[20:100, 130:190] = np.nan
    terrain, site = terrain_of(heights), Site("S", 0.05, 0.05, 50.0)
    result = mast_map(site, terrain, radius_km=15)
    assert value_at(result, 0.05, 0.09) < 2
    assert np.isnan([value_at(result, 0.05, 0.13), value_at(result, 0.05, 0.17)]).all()
    assert "mast-map-unknown" in codes(result)
    known_km2 = result.reach[-1]["area_km2"]
    assert result.unknown_pct == pytest.approx(100 - 100 * known_km2 / (np.pi * 15**2))

    at_sea = mast_map(site, Terrain([raster_of(heights)], missing_is_sea=True), radius_km=15)
    assert at_sea.unknown_pct == 0
    assert value_at(at_sea, 0.05, 0.17) < 5
    with pytest.raises(hopscope.MissingTerrainError, match="N10E010"):
        mast_map(Site("Away", 10.5, 10.5), terrain)


def test_trees_count_as_they_do_for_a_link():
    classes = np.full((61, 121), 30, np.uint8)
    classes[:, 50:70] = 10
    cover = LandCover("worldcover", [raster_of(classes)])
    terrain = Terrain([raster_of(np.full((61, 121), 100.0))], land_cover=cover)
    site = Site("S", 0.025, 0.01, 10.0)
    result = mast_map(site, terrain, radius_km=9)
    assert result.exact(0.025, 0.085) > 25
    assert value_at(result, 0.025, 0.085) == pytest.approx(result.exact(0.025, 0.085), abs=1)


def test_the_command_fetches_terrain_and_maps_it(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path))

    def ridge(lat, lon):
        return 100 + 40 * np.exp(-(((lon - 7.26) / 0.003) ** 2)) + 0 * lat

    flags = ["mast-map", "--lat", 45.3, "--lon", 7.24, "--radius-km", 4, "--json", "--at", 45.3, 7.28]
    assert "--online" in run(*flags).err
    with tile_server(ridge, finest=13) as server:
        ran = run(*flags, "--online", "--terrain-url", server.template, "--out", tmp_path / "map.tif")
    assert (ran.status, ran.json["unknown_pct"]) == (0, 0)
    with rasterio.open(tmp_path / "map.tif") as file:
        (x,), (y,) = rasterio.warp.transform("EPSG:4326", file.crs, [7.28], [45.3])
        assert next(file.sample([(x, y)]))[0] == pytest.approx(ran.json["places"][0]["mast_m"], abs=1.5)
    assert 50 < ran.json["places"][0]["mast_m"] < 60  # twice the ridge less the antenna, and the Fresnel zone


def test_the_files_hold_the_map_and_are_never_read_as_terrain(run, sample, tmp_path):
    outs = [tmp_path / "map.tif", tmp_path / "map.kmz"]
    flags = ["mast-map", "--dem", sample, "--lat", SUMMIT.lat, "--lon", SUMMIT.lon, "--radius-km", 3]
    ran = run(*flags, "--height-m", "100ft", "--out", outs[0], "--out", outs[1], "--units", "us")
    assert "100 ft high" in ran.out
    assert "Assumed: Frequency 6000 MHz" in ran.out
    result = mast_map(replace(SUMMIT, height_m=30.48), hopscope.open_terrain(sample), radius_km=3)
    lat, lon, masts_m = pixels(result, 20)
    with rasterio.open(outs[0]) as file:
        assert [value for (value,) in file.sample(zip(lon, lat, strict=True))] == pytest.approx(masts_m, abs=1e-3)
    assert b"Mast needed (ft)" in zipfile.ZipFile(outs[1]).read("doc.kml")
    assert "not terrain" in run("mast-map", "--dem", outs[0], "--lat", SUMMIT.lat, "--lon", SUMMIT.lon).err
    for bad in (["--radius-km", "0"], ["--frequency-mhz", "6"], ["--out", "map.png"], ["--lat", "91"], ["--lat", ""]):
        assert run(*flags, *bad).status == 2


@pytest.mark.parametrize("bad", [(45, 1), (91, 1), ("nan", 1), (SUMMIT.lat, SUMMIT.lon)])
def test_a_place_that_fails_does_not_stop_the_map(run, sample, tmp_path, bad):
    flags = ["mast-map", "--dem", sample, "--lat", SUMMIT.lat, "--lon", SUMMIT.lon, "--radius-km", 1]
    flags += ["--at", *bad, "--at", SUMMIT.lat + 0.005, SUMMIT.lon]
    ran = run(*flags, "--json", "--out", tmp_path / "map.tif")
    assert ran.status == 1
    assert [place["mast_m"] is None for place in ran.json["places"]] == [True, False]
    assert (tmp_path / "map.tif").exists()
    assert "not computed" in run(*flags).out
