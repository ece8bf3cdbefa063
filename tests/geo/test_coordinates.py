import sys

import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hopscope import InputError
from hopscope.geo import datums, geodesic
from hopscope.geo.text import format_dms, parse_angle
from hopscope.studies.profile.coordinates import coordinates

NEVIS, LONEPINE = "52 23 04 N 113 01 35 W", "52 14 34 N 112 28 45 W"
NAMES = ["WGS84", "NAD83", "NAD27", "ETRS89", "ED50", "OSGB36", "GDA94", "AGD66", "Tokyo"]


def test_the_manuals_inverse_on_clarke_1866(run):
    found = run("coordinates", NEVIS, LONEPINE, "--datum", "NAD27", "--json").json
    assert round(found["distance_km"], 3) == 40.513
    assert [round(found[f"azimuth_{end}_deg"], 4) for end in "ab"] == [112.6822, 293.1152]
    grid = [(p["utm_zone"], round(p["easting_m"], 1), round(p["northing_m"], 1)) for p in found["places"]]
    assert grid == [("12N", 362084.7, 5805513.0), ("12N", 399004.0, 5788854.1)]


def test_the_manuals_forward_from_utm(run):
    flags = "--azimuth", "112.6822", "--distance-km", "40.513", "--datum", "NAD27", "--json"
    far = run("coordinates", "12N 362084.7 5805513.0", *flags).json["places"][1]
    assert (far["easting_m"], far["northing_m"]) == pytest.approx((399004.0, 5788854.1), abs=0.5)  # 40.513 is rounded


def test_the_manuals_nad83_path():
    found = coordinates("47 12 50.46 N 122 32 39.52 W", "47 11 08.48 N 122 51 50.93 W", datum="NAD83")
    assert np.round([found.distance_km, found.azimuth_a_deg, found.azimuth_b_deg], 3).tolist() == [
        24.438,
        262.713,
        82.478,
    ]


def test_the_manuals_transformation_is_within_the_stated_accuracy():
    found = coordinates(NEVIS, datum="NAD27", to_datum="NAD83")
    lat, lon = parse_angle("52 23 04.24 N", "lat"), parse_angle("113 01 38.44 W", "lon")
    error_m = geodesic.inverse(lat, lon, found.transformed[0].lat, found.transformed[0].lon).distance_m
    assert error_m < found.accuracy_m <= 12  # the shift itself is 65 m
    assert "NAD27" in found.transformation


def test_a_datum_is_refused_where_it_has_no_transformation():
    with pytest.raises(InputError, match="no published method"):
        coordinates((-33.9, 18.4), datum="OSGB36", to_datum="WGS84")


def test_without_pyproj_only_transformation_fails_and_says_why(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert coordinates(NEVIS, LONEPINE, datum="NAD27").distance_km == pytest.approx(40.513, abs=5e-4)
    with pytest.raises(InputError, match="needs pyproj, which this site was built without"):
        coordinates(NEVIS, datum="NAD27", to_datum="WGS84")


@given(st.sampled_from(NAMES), st.floats(-79, 83), st.floats(-180, 179.9), st.floats(0, 360), st.floats(0.01, 500))
def test_every_ellipsoid_agrees_with_proj(name, lat, lon, azimuth, km):
    geod = pyproj.CRS(datums.datum_named(name).epsg).get_geod()
    near, far = coordinates((lat, lon), azimuth_deg=azimuth, distance_km=km, datum=name).places
    assert geod.inv(*geod.fwd(lon, lat, azimuth, 1000 * km)[:2], far.lon, far.lat)[2] < 1e-3
    utm = pyproj.Proj(proj="utm", zone=int(near.utm_zone[:-1]), south=lat < 0, a=geod.a, b=geod.b)
    assert (near.easting_m, near.northing_m) == pytest.approx(utm(lon, lat), abs=1e-3)


@pytest.mark.parametrize(
    "text",
    ["-33.5,18.25", "-33.5, 18.25", "-33,5; 18,25", "-33,5 18,25", "33°30'S 18°15'E", "S33 30 E18 15", "33.5S,18.25E"],
)
def test_positions_as_people_write_them(run, text):
    place = run("coordinates", text, "--json").json["places"][0]
    assert (place["lat"], place["lon"], place["utm_zone"]) == (-33.5, 18.25, "34S")


def test_seconds_carry_into_minutes():
    assert format_dms(-9.9999999, "lon") == "10 00 00.00 W"


@given(st.text("0123456789 .,;-NSEWU°'", max_size=30))
def test_any_text_gives_a_place_or_our_error(text):
    try:
        place = coordinates(text).places[0]
    except InputError:
        return
    assert abs(place.lat) <= 90
    assert abs(place.lon) <= 180
