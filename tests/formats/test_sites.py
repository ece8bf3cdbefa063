"""Lists of sites, tables of sectors, and a project's sites."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopscope import InputError
from hopscope.formats.library import open_file
from hopscope.formats.links.hub_tables import read_sectors, read_subscribers
from hopscope.formats.links.site_list import parse_site, read_sites, site_cells
from hopscope.formats.projects.project_sites import check_new_name, gather_sites, hub_rows
from hopscope.formats.projects.row_changes import RowChanges
from hopscope.formats.tables.records import Row
from hopscope.project.site import Site


@pytest.fixture
def file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def row(file=None, **cells):
    return Row(file, None, cells)


def test_a_list_is_read_as_people_write_it_and_a_bad_row_stops_no_other(file):
    table = read_sites(file("Site;Latitude;Longitude;Tower (ft)\nA;36°30'N;84,25 W;100\nB;91;0;\nA;1;2;\n"))
    assert table.sites == [Site("A", 36.5, -84.25, tower_m=30.48), Site("A", 1, 2)]
    assert [(problem.file, problem.row) for problem in table.problems] == [("table.csv", 3)]
    assert "site-names-repeated" in [note.code for note in table.notes]


@pytest.mark.parametrize(
    "text", ["lat_a,lon_a,lat_b,lon_b,frequency_mhz\n1,1,2,2,6000\n", "a,b\nx,y\n", "name,lat,lon\n"]
)
def test_another_file_is_no_list_of_sites(file, text):
    with pytest.raises(InputError, match=r"table\.csv"):
        read_sites(file(text))


def test_a_subscriber_keeps_its_antenna_and_demand(file):
    text = "Customer,Lat,Lon,Max mast (m),Dish (cm),Download (Mbps),Upload (Mbps),Trees (m)\nC,1,2,9,60,50,10,12\n"
    (one,) = read_subscribers(file(text)).records
    assert (one.name, one.tower_m, one.demand_mbps, one.demand_up_mbps) == ("C", 9, 50, 10)
    assert one.columns == {"diameter_m": pytest.approx(0.6)}
    assert one.unread_columns == "Trees (m) = 12"


def test_sectors_share_the_position_of_their_hub(file):
    header = "Site,Sector,Lat,Lon,Height (ft),Azimuth,Beamwidth,Downtilt,Freq (GHz)\n"
    table = read_sectors(
        file(f"{header}H,N,1,2,100,0,90,2,5.8\nH,S,,,,180,90,2,5.7\nG,N,,,,0,90,,5.8\nH,W,1,2,,400,,,5.8\n")
    )
    assert [(one.label, one.lat, one.height_m, one.frequency_mhz) for one in table.records] == [
        ("H N", 1, pytest.approx(30.48), 5800),
        ("H S", 1, pytest.approx(30.48), 5700),
    ]
    assert [problem.row for problem in table.problems] == [4, 5]


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("name,lat,lon,height_m,azimuth", "sites"),
        ("hub,lat,lon,height_m,gain", "sites"),
        ("name,lat,lon,height_m,beamwidth", "sectors"),
        ("hub,lat,lon,height_m,azimuth", "sectors"),
        ("antenna,diameter,gain,downtilt,beamwidth", "antennas"),
    ],
)
def test_a_table_of_sectors_is_told_from_others(file, header, kind):
    assert open_file(file(f"{header}\nA,1,2,30,60\n"), {}).kind == kind


def test_lists_sectors_and_links_that_share_a_place_are_one_site():
    listed = {"1": row(site="A", lat="1", lon="2"), "2": row(site="A", lat="1.000001", lon="2", height_m="20")}
    sectors = {"n": row(hub="a", azimuth_deg="0"), "s": row(hub="B", lat="3", lon="4"), "x": row(hub="Nowhere")}
    link = row(link="L", site_a="Old", lat_a="1°N", lon_a="2", tower_a_m="50", lat_b="5", lon_b="6")
    entries = gather_sites(listed, sectors, [link])
    assert [entry.site for entry in entries] == [Site("A", 1, 2, 20, 50), Site("B", 3, 4), Site("L B", 5, 6)]
    assert (entries[0].keys, entries[0].sectors, entries[0].ends) == (["1", "2"], ["n"], [(0, "a")])
    placed = hub_rows(entries, sectors)
    assert (placed["n"].cells["lat"], placed["n"].cells["height_m"]) == ("1", "20")
    assert "Nowhere" in placed["x"].fault


def test_a_site_cannot_take_the_name_of_another():
    listed = {name: row("f.csv", site=name, lat=lat, lon="2") for name, lat in (("Ridge", "1"), ("Knob", "3"))}
    entries = gather_sites(listed, {}, [])
    check_new_name(entries, entries[0], "RIDGE")
    with pytest.raises(InputError, match="already named knob"):
        check_new_name(entries, entries[0], "knob")


def test_changes_follow_their_rows_when_a_list_grows():
    a, b, c = (row("f.csv", site=name, lat="1", lon="2") for name in "ABC")
    changes = RowChanges.of({}, "sites")
    first, second = changes.applied_to([a, b])
    changes.cells[first] = {"site": "Z"}
    changes.delete(second)
    again = RowChanges.of({"sites": changes.to_json()}, "sites")
    assert [found.cells["site"] for found in again.applied_to([c, a, b]).values()] == ["C", "Z"]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.recursive(
        st.none() | st.sampled_from(["", "x"]) | st.integers(),
        lambda own: st.lists(own, max_size=3) | st.dictionaries(st.sampled_from(["cells", "deleted", "lat"]), own),
        max_leaves=8,
    )
)
def test_a_damaged_setting_costs_no_row_of_a_list(setting):
    listed = RowChanges.of({"sites": setting}, "sites").applied_to([row("f.csv", site="A", lat="1", lon="2")])
    assert gather_sites(listed, {}, [])[0].site == Site("A", 1, 2)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.floats(-90, 90), st.floats(-180, 180))
def test_a_site_survives_being_written_as_cells(lat, lon):
    site = parse_site(Row(None, None, site_cells(Site("A", lat, lon, 12.5))))
    assert (site.lat, site.lon, site.height_m) == pytest.approx((lat, lon, 12.5), abs=1e-8)
