"""One list of blocks gives HTML, text, PDF and XLSX."""

import io

import openpyxl
import pypdf
import pytest

import hopscope
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Assumed, Columns, Fold, Heading, Interactive, Section, Strong, Table, Tiles
from hopscope.reports.core.markup import tag
from hopscope.reports.core.numbers import availability, number, outage, styled
from hopscope.reports.writers import render
from hopscope.reports.writers.text import text_lines


def blocks():
    rows = [
        ["=1+1 <b>", Strong(number(-12.588244))],
        ["007", Assumed(availability(99.99999997))],
        [Interactive("Outage", tag("button", "Press")), outage(2.5e-9)],
        ["Factor", styled(1.23456e-5, ".2e")],
        ["Height", units.text(30.48, "m", 1)],
        ["Nothing", number(None)],
    ]
    tables = Columns([Table(["Name", "Value"], rows)], [Fold("More", [Table([], [["Count", styled(3, "d")]])])])
    return [Section([Heading("Link", 2), Tiles([("Margin", number(31.26, 1), "dB")]), tables])]


@pytest.mark.parametrize(("system", "height", "unit"), [("metric", 30.48, "m"), ("us", 100, "ft")])
def test_the_workbook_holds_true_values_with_number_formats(system, height, unit):
    with units.using(system):
        sheet = openpyxl.load_workbook(io.BytesIO(render.file_bytes(".xlsx", blocks))).active
    cells = {name.value: (value.value, value.number_format) for name, value in sheet.iter_rows()}
    assert cells["=1+1 <b>"] == (-12.588244, "0.00")
    assert cells["007"] == (99.99999997, '0.00000000"*"')
    assert cells["Outage"] == (2.5e-9, "0.0E+00")
    assert cells["Factor"] == (1.23456e-5, "0.00E+00")
    assert cells["Height"] == (pytest.approx(height), f'0.0" {unit}"')
    assert cells["Margin"] == (31.26, '0.0" dB"')
    assert cells["Count"] == (3, "0")
    assert cells["Nothing"][0] == "–"
    assert all(cell.data_type != "f" for row in sheet.iter_rows() for cell in row)


def test_the_other_formats_show_the_same_figures():
    html = render.file_bytes(".html", blocks).decode()
    pdf = pypdf.PdfReader(io.BytesIO(render.file_bytes(".pdf", blocks))).pages[0].extract_text()
    text = "\n".join(text_lines(blocks()))
    for written in (html, pdf, text):
        assert all(words in written for words in ("−12.59", "99.99999", "1.23e−05", "30.5 m", "31.3", "More"))
    assert "=1+1 &lt;b&gt;" in html
    assert "Press" in html
    assert "Press" not in pdf + text


def test_a_links_workbook_holds_its_results_unrounded(sample_links, sample_terrain, tmp_path):
    result = hopscope.analyse_link(sample_links["L1"], sample_terrain)
    hopscope.save_report(tmp_path / "r.xlsx", [result], detail="detailed")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    values = [value for sheet in book for row in sheet.values for value in row if isinstance(value, float)]
    way = result.a_to_b
    for wanted in (result.distance_km, result.availability_annual_pct, way.rx_level_dbm, way.rain_annual_pct):
        assert pytest.approx(wanted, rel=1e-13, abs=0) in values
