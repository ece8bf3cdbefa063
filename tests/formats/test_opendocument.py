"""Spreadsheets in the markup of OpenDocument 1.3, part 3, chapter 9."""

import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hopscope
from hopscope.formats.library import open_file


def cell(shown="", marks='office:value-type="string"', inner=""):
    return f"<table:table-cell {marks}>{inner}{shown and f'<text:p>{shown}</text:p>'}</table:table-cell>"


def number(value, shown=None, marks=""):
    return cell(shown or str(value), f'office:value-type="float" office:value="{value}" {marks}')


def row(*cells, marks=""):
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return f"<table:table-row {marks}>{''.join(cells)}{padding}</table:table-row>"


def saved(folder, *rows):
    hidden = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    rest = row(marks='table:number-rows-repeated="1048000"')
    sheets = "".join(
        f'<table:table table:name="{name}" table:style-name="{name}">{"".join(rows)}{rest}</table:table>'
        for name in "vh"
    )
    with zipfile.ZipFile(folder / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content><office:automatic-styles>{hidden}</office:automatic-styles><office:body>"
            f"<office:spreadsheet>{sheets}</office:spreadsheet></office:body></office:document-content>",
        )
    return folder / "a.ods"


HEADER = row(*map(cell, ["link", "lat_a", "lat_b", "lon_a", "lon_b", "frequency_mhz", "height_a_m"]))
PLACE = number(52.12345, "52,12") + number(52.2) + number(8.1, marks='table:number-columns-repeated="2"')


def test_links_are_read_as_stored(tmp_path):
    comment = "<office:annotation><text:p>Check</text:p></office:annotation>"
    hours = cell("04:06", 'office:value-type="time" office:time-value="PT52H06M36S"')
    first = row(
        cell("Köln<text:s/><text:span>Süd</text:span>", inner=comment),
        PLACE,
        number(18000, "18.000", 'table:number-rows-spanned="2"'),
        number(100, "100,0 ft"),
    )
    second = row(cell("B"), hours, number(52.2), number(8), number(8), "<table:covered-table-cell/>", number(20))
    table = hopscope.read_links(saved(tmp_path, HEADER, row(marks='table:number-rows-repeated="2"'), first, second))
    place = {"lat_a": 52.12345, "lat_b": 52.2, "lon_a": 8.1, "lon_b": 8.1}
    assert table.links[0] == hopscope.Link(link="Köln Süd", frequency_mhz=18000, height_a_m=30.48, **place)
    assert (table["B"].lat_a, table["B"].frequency_mhz, table["B"].height_a_m) == (pytest.approx(52.11), 18000, 20)


@pytest.mark.parametrize("height", [number(0, "#DIV/0!"), cell(marks='table:formula="of:=1+1"')])
def test_a_formula_without_a_result_is_not_a_number(tmp_path, height):
    table = hopscope.read_links(saved(tmp_path, HEADER, row(cell("A"), PLACE, number(18000), height)))
    assert "row 2, link A: height_a_m is" in str(table.problems[0])


def test_a_profile(tmp_path):
    rows = [row(number(km), number(m)) for km, m in enumerate((5, 9, 7))]
    opened = open_file(saved(tmp_path, row(cell("km"), cell("Elevation (m)")), *rows), {})
    assert opened.content.ground_m.tolist() == [5, 9, 7]


@pytest.mark.parametrize(("text", "repeats"), [("x", 10**9), ("x" * 1000, 900_000)], ids=["rows", "text"])
def test_repeats_keep_to_the_limits(tmp_path, text, repeats):
    with pytest.raises(hopscope.InputError, match="allowed"):
        hopscope.read_links(saved(tmp_path, row(cell(text), marks=f'table:number-rows-repeated="{repeats}"')))


@given(st.integers(0, 900), st.sampled_from(["", "0", "-", "<", '"', "e999", "nan"]))
def test_damage_gives_links_or_our_error(tmp_path_factory, place, damage):
    good = row(cell("A"), PLACE, number(18000), number(30))
    path = saved(tmp_path_factory.mktemp("ods"), HEADER, good[:place] + damage + good[place + 1 :])
    assert open_file(path, {}).kind in ("links", "unusable")
