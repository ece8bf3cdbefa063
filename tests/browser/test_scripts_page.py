"""Names in other scripts in the page's PDF file. Their fonts are fetched only when they are needed."""

import io
from dataclasses import replace

import pytest
from pypdf import PdfReader

import hopscope

pytestmark = pytest.mark.shared_tab
FONTS = ("uharfbuzz", "manimgx_fonts", "noto_cjk")


def fetched(requests):
    return [name for name in FONTS if any(name in address for address in requests)]


def test_a_pdf_fetches_the_fonts_that_it_needs_and_names_what_it_cannot_show(site, sample, tmp_path):
    header, row = (sample / "links.csv").read_text("utf-8").splitlines()[:2]
    (tmp_path / "links.csv").write_text(f"{header}\n{row.replace('L1', 'श्रीनगर')}\n", "utf-8")
    earlier = len(site.requests)
    site.upload(sample / "jacksboro.tif", tmp_path / "links.csv")
    site.tab("report")
    assert fetched(site.requests[earlier:]) == []
    assert "श्रीनगर" in PdfReader(site.report(tmp_path, ".pdf")).pages[1].extract_text()
    assert "manimgx_fonts" in fetched(site.requests)
    assert "noto_cjk" not in fetched(site.requests[earlier:])
    assert not site.page.locator("#report-html").count()

    site.type("#report-form [name=title]", "香山微波站 ལ")
    assert "香山微波站 [U+0F63]" in PdfReader(site.report(tmp_path, ".pdf")).pages[0].extract_text()
    assert "No font for PDF files and pictures has ལ" in site.text("#report-warnings")
    assert "香山微波站 ལ" in site.download("#report-html", tmp_path).read_text("utf-8")


def test_a_sheet_with_its_modulations_is_one_page_when_the_html_is_printed(site, sample_links, sample_terrain):
    radio = hopscope.radio_for(11000, 40, "ETSI limit")
    link = replace(sample_links["L4"], radio=radio, tx_power_dbm=None, rx_threshold_dbm=None)
    result = hopscope.analyse_link(link, sample_terrain)
    with site.page.context.new_page() as page:
        page.set_content(hopscope.html_report([result], paper="Letter", actions={"L4": "Raise both antennas."}))
        printed = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True)))
    sheet = next(text for text in (one.extract_text() for one in printed.pages) if "Latitude" in text)
    assert all(words in sheet for words in ("2048QAM", "Multipath:"))
