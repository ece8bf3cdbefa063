import json

import openpyxl
import pytest
from pypdf import PdfReader

import hopscope

FILL_THE_HEAP = """pyodide.runPython(`
import hopscope.web.worker.links as links
def analyse(session, **arguments):
    held = []
    while True:
        held.append(bytearray(1 << 29))
links.analyse = analyse`)"""
CRASH = "onmessage = () => { throw new Error('it fell over'); }; 0"


@pytest.fixture(scope="module", autouse=True)
def sample_on_one_worker(site):
    site.open("?sample&workers=1")


@pytest.mark.parametrize(
    ("fault", "words", "height_m"), [(FILL_THE_HEAP, "out of memory", 40), (CRASH, "fell over", 50)]
)
def test_a_worker_that_fails_is_replaced_and_the_user_is_told(
    site, sample_links, sample_terrain, fault, words, height_m
):
    site.page.wait_for_timeout(1000)
    site.page.workers[-1].evaluate(fault)
    site.type("#link-form [name=height_a_m]", "45")
    assert words in site.text("#messages")
    assert "was replaced" in site.text("#messages")
    site.faults.clear()
    site.click("#resume")
    site.type("#link-form [name=height_a_m]", str(height_m))
    expected = hopscope.analyse_link(
        hopscope.Link(**vars(sample_links["L1"]) | {"height_a_m": height_m}), sample_terrain
    )
    assert site.figure("#link-heading", "Least clearance") == pytest.approx(expected.min_clearance_f1, abs=0.005)


def test_the_report_in_other_forms_holds_the_studies_too(site, tmp_path):
    site.tab("loss-map")

    def report(suffix, detail, links):
        site.click("#report-more")
        for name, value in {"suffix": suffix, "detail": detail, "links": links}.items():
            site.page.select_option(f"#reports [name={name}]", value)
        return site.download("#report-write", tmp_path)

    text = " ".join(page.extract_text() for page in PdfReader(report(".pdf", "detailed", "chosen")).pages)
    assert "Occurrence factor" in text
    assert "L1:a" in text
    assert "L3" not in text
    summary = openpyxl.load_workbook(report(".xlsx", "list", "all")).worksheets[0]
    assert {f"L{n}" for n in range(1, 7)} <= {row[0].value for row in summary}
    assert len(json.loads(report(".json", "summary", "all").read_text("utf-8"))["links"]) == 6


def test_a_long_list_is_whole_and_can_be_searched(site, sample, tmp_path):
    header, *rows = (sample / "links.csv").read_text("utf-8").splitlines()
    (tmp_path / "many.csv").write_text("\n".join([header, *(f"{n}{row}" for n in range(25) for row in rows)]), "utf-8")
    site.tab("network")
    site.choose("#network-check [name=check]", "off")  # the copies would all drown each other
    site.tab("link")
    site.upload(tmp_path / "many.csv")
    assert len(site.rows("#list")) == 156
    for text, count in (("Fail", 52), ("24l", 6), ("nowhere", 0), ("", 156)):
        site.type("#find", text)
        assert len(site.rows("#list")) == count
