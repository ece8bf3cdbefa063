"""Tables, profiles and patterns as other offices write them."""

import openpyxl
import pytest

import hopscope
from hopscope.formats.library import open_file

HEADER, ROW = "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz", "X,36.1,-84.17,36.2,-84.2,18000"


@pytest.fixture
def save(tmp_path):
    def save(*lines):
        (tmp_path / "a.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "a.csv"

    return save


@pytest.mark.parametrize(("lon", "level"), [("(84.17)", "(70)"), ("84.17-", "70-"), ('"(84,17)"', "70 -")])
def test_negatives_of_accounting_formats(save, lon, level):
    table = hopscope.read_links(save(f"{HEADER},rx_threshold_dbm", f"{ROW.replace('-84.17', lon)},{level}"))
    assert (table["X"].lon_a, table["X"].rx_threshold_dbm) == (-84.17, -70)
    assert sum("read as negative" in warning for warning in table.warnings) == 2


@pytest.mark.parametrize("parts", ["0,-7,-30", "0,-7,30", "-0,7,30"])
def test_minutes_carry_the_sign_within_a_degree_of_greenwich(save, parts):
    path = save("link,lat_a,Lon A deg,Lon A min,Lon A sec,lat_b,lon_b,frequency_mhz", f"X,51.5,{parts},51.6,-0.2,18000")
    assert hopscope.read_links(path)["X"].lon_a == -0.125


@pytest.mark.parametrize(
    ("lon", "lon_format", "height_format"),
    [
        (84.17, '0.00"°W"', "0\\'"),
        (84.17, "0.00\\°\\ \\W", 'General" ft"'),
        (-84.17, '0.00"°E";0.00"°W"', '#,##0 "feet"_);[Red](#,##0 "feet")'),
        (-84.17, "0.00E+00", "0\\ \\f\\t"),
    ],
)
def test_a_number_format_shows_the_unit_or_hemisphere(tmp_path, lon, lon_format, height_format):
    book = openpyxl.Workbook()
    book.active.append([*HEADER.split(","), "Height A"])
    book.active.append(["X", 36.1, lon, 36.2, -84.2, 18000, 100])
    book.active["C2"].number_format, book.active["G2"].number_format = lon_format, height_format
    book.save(tmp_path / "a.xlsx")
    link = hopscope.read_links(tmp_path / "a.xlsx")["X"]
    assert (link.lon_a, link.height_a_m) == (-84.17, 30.48)


def test_kml_with_an_empty_cell_of_arcgis_and_heights_above_the_sea_floor(save):
    path = save(
        "<kml><Placemark><description><![CDATA[<tr><td>Freq_MHz</td><td>7500</td></tr>",
        "<tr><td>Gain_A</td><td>&lt;Null&gt;</td></tr>]]></description>",
        "<LineString><gx:altitudeMode>relativeToSeaFloor</gx:altitudeMode>",
        "<coordinates>8.1,52.1,30 8.2,52.2,40</coordinates></LineString></Placemark></kml>",
    )
    (link,) = hopscope.read_links(path).links
    assert (link.frequency_mhz, link.gain_a_dbi, link.height_b_m) == (7500, None, 40)


def test_a_profile_below_the_sea(save):
    path = save("```", "distance_km,ground_m", "0,(3.5)", "1,2-", "2,4", "```")
    assert open_file(path, {}).content.ground_m.tolist() == [-3.5, -2, 4]


def test_an_altitude_in_metres_may_be_the_grounds(save):
    with pytest.raises(hopscope.Question, match="ground's own height"):
        hopscope.read_links(save(f"{HEADER},Altitude A (m)", f"{ROW},400"))
    link = hopscope.read_links(save(f"{HEADER},Altitude A (m),Hauteur d'antenne A (m)", f"{ROW},400,30"))["X"]
    assert (link.height_a_m, link.altitude_a_m) == (30, None)
    assert hopscope.read_links(save(f"{HEADER},altitude_a_m", f"{ROW},400"))["X"].altitude_a_m == 400


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("Höhe B (m über Grund)", "30", "height_b_m", 30),
        ("Altura de la antena A (m)", "30", "height_a_m", 30),
        ("Altezza dell'antenna A", "30 m (AGL)", "height_a_m", 30),
        ("FE Rad Center (ft)", "100", "height_b_m", 30.48),
        ("Ganho da antena A (dBi)", "38", "gain_a_dbi", 38),
        ("Puissance d'émission (W)", "1", "tx_power_dbm", 30),
    ],
)
def test_more_headers(save, header, cell, name, value):
    assert getattr(hopscope.read_links(save(f"{HEADER},{header}", f"{ROW},{cell}"))["X"], name) == value


def test_curly_quotes_and_a_doubtful_hemisphere(save):
    table = hopscope.read_links(save(HEADER, ROW.replace("36.1", "36° 7‘ 30“ N"), ROW.replace("-84.17", "84.17 O")))
    assert table.links[0].lat_a == 36.125
    assert "write E or W" in str(table.problems[0])


@pytest.mark.parametrize("separator", [", ", "; ", " | ", " , "])
def test_spaces_beside_the_separator_and_within_the_headers(save, separator):
    header = ["Name", "Lat A", "Lon A", "Lat B", "Lon B", "Frequency (MHz)", "Height A"]
    link = hopscope.read_links(save(separator.join(header), separator.join([*ROW.split(","), "25"])))["X"]
    assert (link.lon_b, link.height_a_m) == (-84.2, 25)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Lat A,N/S,Lon A,E/W,Lat B,N/S,Lon B,E/W", "36.1,S,84.17,W,36.2,S,84.2,W"),
        ("N/S A,Lat A,E/W A,Lon A,N/S B,Lat B,E/W B,Lon B", "S,36.1,W,84.17,S,36.2,W,84.2"),
        ("Lat A,Lon A,N/S,E/W,Lat B,Lon B,N/S,E/W", "36.1,84.17,S,W,36.2,84.2,S,W"),
        ("Lat A,Lon A,Lat B,Lon B,NS A,EW A,NS B,EW B", "36.1,84.17,36.2,84.2,S,W,S,W"),
    ],
)
def test_hemispheres_of_links_in_any_column(save, header, row):
    link = hopscope.read_links(save(f"link,{header},frequency_mhz", f"X,{row},18000"))["X"]
    assert (link.lat_a, link.lon_a, link.lat_b, link.lon_b) == (-36.1, -84.17, -36.2, -84.2)


def test_hemispheres_of_a_side_table_in_any_column(save):
    (station,) = open_file(save("E/W,Latitude,Longitude,satellite_lon,N/S", "W,36.1,84.17,-100,S"), {}).content
    assert (station.lat, station.lon) == (-36.1, -84.17)


def test_a_slip_in_a_column_of_units_fails_its_row_alone(save):
    table = hopscope.read_links(save(f"{HEADER},Height A,Unit", f"{ROW},100,ft", f"{ROW},100,fet"))
    assert [link.height_a_m for link in table.links] == [30.48]
    assert "100 fet" in str(table.problems[0])


def test_a_wkt_line_with_corners_fails_alone(save):
    lines = ("8.1 52.1,8.2 52.3,8.2 52.2", "8.1 52.1,8.2 52.2", "8.1 52.1,8.3 52.2")
    table = hopscope.read_links(save("WKT,frequency_mhz", *(f'"LINESTRING ({line})",18000' for line in lines)))
    assert [link.lon_b for link in table.links] == [8.2, 8.3]
    assert "a line with corners" in str(table.problems[0])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("X,Y,Z,Distance (m)", "450000,5800000,{h},{d}000"),
        ("distance_m,x,y,elevation_m", "{d}000,8.1,52.1,{h}"),
        ("OBJECTID,FIRST_DIST,FIRST_Z", "1,{d},{h}"),
        ("DistanceMeters,AltitudeMeters", "{d}000,{h}"),
        ("Nr;Entfernung [km];Höhe [m ü. NN]", "1;{d};{h}"),
        ("Ground elev (m),Dist from A (km)", "{h},{d}"),
    ],
)
def test_profiles_of_other_programs(save, header, row):
    path = save(header, *(row.format(d=d, h=h) for d, h in enumerate((0, 10, 20))))
    profile = open_file(path, {}).content
    assert (profile.distance_km.tolist(), profile.ground_m.tolist()) == ([0, 1, 2], [0, 10, 20])


def test_heights_beside_miles_need_a_unit(save):
    path = save("Distance (mi),Elevation", "0,100", "1,200")
    assert open_file(path, {}).question.key == "profile_units"
    assert open_file(path, {"profile_units": "mi-ft"}).content.ground_m[0] == pytest.approx(30.48)
    for lines in (("Distance (mi),Elevation (')", "0,100", "1,200"), ("Distance (mi),Elevation", "0,100 ft", "1,9 ft")):
        assert open_file(save(*lines), {}).content.ground_m[0] == pytest.approx(30.48)


@pytest.mark.parametrize(
    "head",
    ["Degrees,dB", "Angle (deg),Relative level (dB)", "GUNITS:,DBI/DBR\nNUMCUT:,1\nPATCUT:,AZ\nPOLARI:,H/H"],
)
def test_patterns_fall_from_the_boresight(save, head):
    sign = "" if "PATCUT" in head else "-"
    assert open_file(save(head, "0,0", f"5,{sign}20", f"180,{sign}60"), {}).content.relative_db == (0, -20, -60)


@pytest.mark.parametrize("line", ["GAIN: 23 dBi", "Gain (dBi) 23", "GAIN=20.85"])
def test_an_msi_gain_however_it_is_set_off(save, line):
    pattern = hopscope.read_pattern(save(line, "HORIZONTAL 3", "0 0", "90 20", "180 30"))
    assert pattern.peak_dbi == pytest.approx(23)
