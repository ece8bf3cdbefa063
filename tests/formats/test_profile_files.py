import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope import InputError
from hopscope.formats.kinds.profile import is_profile
from hopscope.formats.library import open_file
from hopscope.formats.profiles.reader import parse_profile, read_profile
from hopscope.formats.profiles.writer import profile_text
from hopscope.terrain.profile_table import PathStructure, ProfileTable
from support.shared_data import shared

KM, GROUND = [0, 1.5, 12.25], [1234.5, 987, -3.25]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("distance_km,ground_m\n0,1234.5\n1.5,987\n12.25,-3.25\n", "utf-8"),
        ("Hill to Vale\r\n\r\nDistance (km);Höhe (m);\r\n0;1.234,5;\r\n1,5;987;\r\n;;\r\n12,25;−3,25;\r\n", "utf-16"),
        ('sep=,\r\n"Range (km)","Terrain Height (m)"\r\n0,"1,234.5"\r\n1.5,987\r\n12.25,-3.25', "utf-8-sig"),
        ("ÉLÉVATION [m]\tDISTANCE [m]\r1 234,5\t0\r987\t1 500\r-3,25\t12 250\r", "cp1252"),
        ("Distance (km)   Elevation (m)\n-------  ------\n 0.000  1234.5\n 1.500  987.0\n12.250  -3.25\n", "ascii"),
        ("distance,height\nkm,m\n0,1234.5\n1.5,987\n1.5,987\n1.225E+01,-3.25\n", "ascii"),
        ("# from the map\n0,0 1234,5\n1,5 987\n12,25 -3,25\n", "ascii"),
        ("d (km),h (m)\n０,1234.5 m\n1500 m,987m\n12.25 km,-3.25\n", "utf-8"),
        ("0, 1234.5\n1.5, 987\n12.25, -3.25\n", "ascii"),
    ],
)
def test_profiles_as_they_are_saved(tmp_path, text, encoding):
    (path := tmp_path / "p.txt").write_bytes(text.encode(encoding))
    opened = open_file(path, {})
    assert (opened.kind, opened.errors) == ("profile", [])
    assert (opened.content.distance_km.tolist(), opened.content.ground_m.tolist()) == (KM, GROUND)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Survey"], [], ["Distance (km)", "Elevation (m)"], *zip(KM, GROUND, strict=True)):
        book.active.append(row)
    book.save(tmp_path / "p.xlsx")
    table = open_file(tmp_path / "p.xlsx", {}).content
    assert (table.distance_km.tolist(), table.ground_m.tolist()) == (KM, GROUND)


def test_miles_and_feet():
    table = parse_profile("Range (mi.), Terrain Height (ft), Obstruction Height (ft)\n0, 100, 0\n10, 200, 50\n")
    assert (table.length_km, table.ground_m[1], table.clutter_m[1]) == pytest.approx((16.09344, 60.96, 15.24))
    assert not table.notes


def test_missing_units_are_flagged_or_asked_for(tmp_path):
    assert "distances in km and heights in m" in parse_profile("0 5\n3 9").notes[0]
    (path := tmp_path / "p.txt").write_text("0 5\n12000 9")
    assert open_file(path, {}).question.key == "profile_units"
    assert open_file(path, {"profile_units": "m-m"}).content.length_km == 12


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,1\n1,oops\n2,3", "row 3: the ground is 'oops'"),
        ("0,1\n#N/A,900\n2,3", "row 3: the distance is '#N/A'"),
        ("0,1\n1,\n2,3", "row 3: the ground height is empty"),
        ("0,1\n1,-32768\n2,3", "row 3: the ground is -32768 m"),
        ("0,1\n2,1\n1,3", "row 4: distances must rise"),
        ("0,1\n1,5,20\n2,3", "row 3: .*decimal comma"),
        ("1,1\n2,3", "row 2: the first point must be site A"),
        ("0,1", "two or more points"),
        ("", "no points"),
    ],
)
def test_a_bad_row_is_named_and_never_skipped(rows, message):
    with pytest.raises(InputError, match=f"^p.csv.*{message}"):
        parse_profile(f"d (km),h (m)\n{rows}", "p.csv")


def test_a_doubtful_comma_is_not_guessed():
    with pytest.raises(InputError, match="decimal mark or a thousands mark"):
        parse_profile("km\tm\n0\t1,234\n5\t1,300")


def test_splats_profile():
    path = shared("inputs/links/splat/generated/profile.gp")
    table = open_file(path, {}).content
    assert np.array_equal(np.loadtxt(path).T, [table.distance_km, table.ground_m])


@pytest.mark.parametrize("edition", [17, 18])
def test_the_p452_layouts(edition):
    for path in shared(f"validation/p452-{edition}/profiles").glob("*mixed*.csv"):
        rows, table = list(csv.reader(path.read_text().splitlines()))[1:], read_profile(path)
        assert table.ground_m.tolist() == [float(row[1]) for row in rows]
        assert table.clutter_m.tolist() == [float(row[2]) if edition == 18 else 0 for row in rows]
        assert (table.ground_type == "salt water").tolist() == ["B" in row for row in rows]
    assert (table.ground_type == "salt water").any()


def test_link_lists_and_patterns_are_not_profiles():
    paths = [path for name in ("links", "antennas") for path in shared(f"inputs/{name}").rglob("*") if path.is_file()]
    assert [path.name for path in paths if is_profile(path.read_text("latin-1"))] == ["profile.gp"]
    assert not is_profile("lat_a,lon_a,lat_b,lon_b,distance,height\n1,2,3,4,0,30")
    assert not is_profile("0,38\n10,5\n180,-20")


@pytest.mark.parametrize("points", [(KM, GROUND), ((), ())])
def test_our_file_reads_back_unchanged(points):
    structures = (
        PathStructure(distance_km=0.5, height_m=12, kind="water tower", description='=1+1, "old"'),
        PathStructure(distance_km=1, end_km=2, height_m=20),
        PathStructure(distance_km=3, height_m=15, offset_m=25, ground_m=0, kind="building"),
    )
    table = ProfileTable.of(*points, structures=structures, ends=(0, 8.5, 0.1, 8.5))
    back = parse_profile(text := profile_text(table))
    assert (back.structures, back.ends, back.ground_m.tolist()) == (structures, table.ends, list(points[1]))
    assert "'=1+1" in text


HEADERS = [
    "",
    "d,h\n",
    "km;m;lat;lon\n",
    "distance_km,ground_m,structure,structure_height_m,structure_end_km,clutter\n",
]
CELLS = st.sampled_from([*'0012,,;\t \n\n\n."-#', "1e999", "tree", "1.000", "nan", "٣", "\r", "0,5\n"])


@settings(max_examples=400)
@given(st.sampled_from(HEADERS), st.lists(CELLS, max_size=30).map("".join) | st.text(max_size=40))
def test_any_text_gives_a_profile_or_our_error(header, body):
    assert is_profile(header + body) in (True, False)
    try:
        table = parse_profile(header + body)
    except InputError:
        return
    assert np.isfinite(table.ground_m).all()
    assert (np.diff(table.distance_km) > 0).all()
