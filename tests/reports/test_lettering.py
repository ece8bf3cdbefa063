"""Names in any script, in PDF files and in pictures, and texts that strain a page."""

import io
import shutil
import subprocess
import threading
import tomllib
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

import hopscope
from hopscope.cli.site.runtime import load_lock
from hopscope.reports.core.blocks import Heading, Jump, Paragraph, Section, Table
from hopscope.reports.core.canvas import chart, sketch_png
from hopscope.reports.core.sketch import Label, Sketch, sketch_svg
from hopscope.reports.lettering import fonts
from hopscope.reports.lettering.direction import stretches
from hopscope.reports.lettering.shaping import clusters, printable, runs
from hopscope.reports.writers.render import file_bytes
from support.shared_data import ROOT
from support.tile_server import TileServer

FROM_THE_LEFT = [
    *("香山微波站", "臺北", "東京スカイツリー", "남산타워", "ดอยอินทนนท์", "ວຽງຈັນ", "ភ្នំពេញ", "ရန်ကုန်", "श्रीनगर", "ঢাকা"),
    *("சென்னை", "తెలుగు", "ಬೆಂಗಳೂರು", "കൊച്ചി", "સુરત", "ਪੰਜਾਬ", "ଓଡ଼ିଶା", "ලංකා", "አዲስ", "თბილისი", "Երևան", "Ọ̀yọ́"),
]
FROM_THE_RIGHT = ["الشيخ", "کراچی", "ٹاور", "ירושלים"]
TIBETAN = "ལྷ་ས"


def pdf_of(*blocks):
    return file_bytes(".pdf", lambda: blocks)


def text_of(pdf):
    return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)


def shaped(line, bold=False):
    return [cluster for run in runs(line) for cluster in clusters(run, bold)]


def points(line):
    return np.array([point for cluster in shaped(line) for step in cluster.outline for point in step.points])


def steps_of(cluster):
    return Counter(step.operator for step in cluster.outline)


def sketch(text):
    return Sketch(503, 80, [Label(20, 50, text, "#000000", size_pt=30)], "A name")


def ink(png):
    """The picture's darkness, cut to what is dark and brought to one size; and the width of that over its height."""
    picture = Image.open(io.BytesIO(png)).convert("L").point(lambda light: 255 - light)
    picture = picture.crop(picture.point(lambda dark: dark > 128).getbbox())
    return np.asarray(picture.resize((60, 12), Image.Resampling.BOX), float), picture.width / picture.height


def test_every_script_is_set_and_can_be_found_in_the_file():
    names = FROM_THE_LEFT + FROM_THE_RIGHT
    text = text_of(pdf_of(Table(["Site"], [[name] for name in names], 1), *map(Heading, names)))
    assert [name for name in names if text.count(name) != 2] == []


def test_more_characters_than_one_font_of_a_file_can_hold():
    lines = ["".join(map(chr, range(start, start + 30))) for start in range(0x4E00, 0x4E00 + 600, 30)]
    assert text_of(pdf_of(*map(Paragraph, lines))).split()[-20:] == lines


@pytest.mark.parametrize(
    ("name", "forms"),
    # The shapes are those of Unicode's chart of Arabic Presentation Forms-B.
    [("القاهرة", "\ufe8d\ufedf\ufed8\ufe8e\ufeeb\ufeae\ufe93"), ("جبل", "\ufe9f\ufe92\ufede")],
)
def test_arabic_letters_join_and_run_from_the_right(name, forms):
    assert [cluster.text for cluster in shaped(name)] == list(reversed(name))
    for cluster, form in zip(shaped(name), reversed(forms), strict=True):
        assert steps_of(cluster) == steps_of(shaped(form)[0])
    assert steps_of(shaped(name)[-2]) != steps_of(shaped(name[1])[0])


def test_letters_are_reordered_joined_and_stacked():
    consonant = points("क")
    assert np.ptp(points("कि")[-len(consonant) :] - consonant, axis=0) == pytest.approx([0, 0], abs=0.01)
    assert points("कि")[-1, 0] > consonant[-1, 0] + 200  # the vowel that follows it is written before it
    assert sum(cluster.width for cluster in shaped("क्ष")) < shaped("क")[0].width + shaped("ष")[0].width / 2
    assert points("ที่")[:, 1].max() > points("ท่")[:, 1].max() + 100  # a tone mark rises over a vowel
    assert len({shaped(name)[0].outline for name in ("骨头", "骨の")}) == 2  # China and Japan write it differently


@pytest.mark.parametrize(
    ("line", "drawn"),
    [
        ("A: אבג, 30 m", "A: גבא, 30 m"),
        ("אב גד 12.5", "12.5 דג בא"),
        ("אב – גד", "בא – דג"),
        ("אב - גד B2: 7 km", "B2 דג - בא: 7 km"),
        ("אב (גד) is near אב. 3 fail", ")דג( בא is near בא. 3 fail"),  # HarfBuzz then mirrors the brackets
        ("אב ١٢", "١٢ בא"),
    ],
)
def test_a_name_from_the_right_is_turned_whole_and_alone(line, drawn):
    assert "".join(text[::-1] if from_right else text for text, from_right in stretches(line)) == drawn


def test_a_browser_is_told_where_such_a_name_ends():
    with chart() as canvas:
        canvas.axes.set_title("A: אבג, 30 m")
        assert "A: אבג\u200e, 30 m" in canvas.render("svg").decode()
    assert "A: אבג\u200e, 30 m" in sketch_svg(sketch("A: אבג, 30 m")).decode()
    assert (
        "אב\u200e – גד\u200e: 7 km. אב STC"
        in file_bytes(".html", lambda: [Paragraph("אב – גד: 7 km. אב STC")]).decode()
    )


def test_a_wrapped_name_from_the_right_starts_on_its_first_line():
    lines = text_of(pdf_of(Paragraph("ראשון " + "אמצע " * 40 + "אחרון"))).splitlines()
    assert ("ראשון" in lines[-2], "אחרון" in lines[-1]) == (True, True)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs Poppler")
@pytest.mark.parametrize("name", ["A: 香山微波站", "جبل الشيخ 2", "ลิงก์ที่ श्रीनगर"])
def test_poppler_draws_a_name_as_the_workbooks_picture_does(name):
    page = subprocess.run(
        ["pdftoppm", "-png", "-H", "400"], input=pdf_of(sketch(name)), capture_output=True, check=True
    )
    (printed, aspect), (drawn, own_aspect) = ink(page.stdout), ink(sketch_png(sketch(name)))
    assert own_aspect == pytest.approx(aspect, rel=0.04)
    assert np.corrcoef(printed.ravel(), drawn.ravel())[0, 1] > 0.9


def test_only_the_package_that_a_name_needs_is_asked_for(monkeypatch):
    monkeypatch.setattr(fonts, "find_spec", lambda _name: None)
    monkeypatch.setattr("hopscope.reports.lettering.shaping.font_of", fonts.font_of.__wrapped__)
    assert printable("Łódź → Αθήνα ≥ Ёж") == "Łódź → Αθήνα ≥ Ёж"
    for name, package in {"ดอย": "manimgx_fonts", "📡": "manimgx_fonts", "山": "noto_cjk_sans_jp_regular"}.items():
        with pytest.raises(ModuleNotFoundError) as caught:
            printable(name)
        assert caught.value.name == package


def test_the_site_has_the_same_fonts_as_an_installation():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    of_fonts = [bundle.pip for bundle in load_lock() if "fonts" in bundle.pip or "noto" in bundle.pip]
    assert len(of_fonts) == 2
    assert set(of_fonts) <= set(needed)


def test_a_script_without_a_font_is_named_by_the_command_and_the_library(run, sample, sample_terrain, tmp_path):
    table = tmp_path / "links.csv"
    table.write_text(
        "\n".join((sample / "links.csv").read_text("utf-8").splitlines()[:2]).replace("L1", TIBETAN), "utf-8"
    )
    ran = run("report", table, "--dem", sample, "--out", tmp_path / "r.pdf")
    assert ran.status == 0
    assert all(words in ran.err for words in ("warning: No font", "ལ", "[U+0F63]", "HTML report"))
    assert "[U+0F63]" in text_of((tmp_path / "r.pdf").read_bytes())
    assert "No font" not in run("report", table, "--dem", sample, "--out", tmp_path / "r.html").err
    results = hopscope.analyse_links(hopscope.read_links(table).links, sample_terrain)
    with pytest.warns(UnicodeWarning, match="HTML report"):
        hopscope.save_report(tmp_path / "r.pdf", results, detail="list")


@settings(max_examples=12)
@given(st.text(st.one_of(st.characters(codec="utf-8"), st.sampled_from("אبि่ (1\n")), max_size=12), st.integers(1, 700))
def test_any_text_of_any_length_can_be_laid_out(text, times):
    name = text * times
    row = [Jump(name, "link"), name, *["A sentence that has to be wrapped."] * 6]
    section = Section([Heading(name, 2), Paragraph(name)], "link", "Part")
    assert "Page 2" in text_of(pdf_of(Table(["Header"] * 8, [row], 8), section))


def test_a_name_of_5000_characters_leaves_its_sheet_readable(sample_links, sample_terrain, tmp_path):
    link = replace(sample_links["L4"], link="Start" + "N" * 5000 + "End")
    hopscope.save_report(tmp_path / "r.pdf", [hopscope.analyse_link(link, sample_terrain)])
    cover, sheet, _assumptions = ("".join(page.extract_text().split()) for page in PdfReader(tmp_path / "r.pdf").pages)
    assert all(words in text for words in ("StartNN", "[…]", "NNEnd") for text in (cover, sheet))


def test_the_cover_names_the_terrains_host_once_and_no_modulation_stands_alone(run, tmp_path, monkeypatch):
    monkeypatch.setenv("HOPSCOPE_CACHE", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    table = tmp_path / "links.csv"
    radio = hopscope.radio_for(11000, 40, "ETSI limit")
    table.write_text(f"lat_a,lon_a,lat_b,lon_b,frequency_mhz,radio\n36.6,-84.2,36.62,-84.2,11000,{radio}\n", "utf-8")
    with TileServer(lambda lat, _lon: 300 + 0 * lat) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        run("report", table, "--online", "--terrain-url", server.template, "--out", tmp_path / "r.pdf")
        server.shutdown()
    cover, sheet = (page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages[:2])
    assert cover.count(server.host) == 1
    assert sheet.count("% of the year") == 1
    assert "2048QAM" in sheet
