"""The report for a customer: its cover, its sheets, its workbook, and what it must not hold."""

import base64
import datetime
import io
import json
import math
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader
from pyproj import Geod

import hopscope
from hopscope import analyse_link
from hopscope.project.verdict import Check
from hopscope.reports.core.numbers import downtime, headline_availability, number, outage
from hopscope.reports.customer.options import SECTIONS, file_name
from hopscope.reports.link.headline import capacity
from support.plain_link import LINK, SIGNATURE, SPACE, TERRAIN, library_of

SOUND = replace(LINK, link="Sound", site_a="Harbour", site_b="Mill", bandwidth_mhz=28.0, channel="7")
SOUND = replace(SOUND, height_a_m=32.0, height_b_m=32.0)  # at these heights no reflection gives a caution
HEADER = "link,site_a,lat_a,lon_a,site_b,lat_b,lon_b,frequency_mhz,frequency_b_mhz,height_a_m,height_b_m\n"
PAIR = (
    HEADER + "Mine,Valley,36.58333,-84.17,North Knob,36.69667,-84.17583,6175,6427.04,35,35\n"
    "Theirs,Secret Ridge,36.66583,-84.14333,Hidden Summit,36.56583,-84.2725,6175,6427.04,37,37\n"
)


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def text_of(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html.partition("<body>")[2]).split())


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def png(size=(60, 20)):
    file = io.BytesIO()
    Image.new("RGB", size, "red").save(file, "PNG")
    return file.getvalue()


@pytest.fixture(scope="module")
def results():
    links = [SOUND, replace(SOUND, link="Weak", tx_power_dbm=-40.0), replace(SOUND, link="Vague", tx_power_dbm=None)]
    return [analyse_link(link, TERRAIN) for link in links]


@pytest.fixture
def pair(sample, tmp_path):
    (tmp_path / "pair.csv").write_text(PAIR)
    return tmp_path / "pair.csv", "--dem", sample


def test_the_first_page_says_who_it_is_for_what_needs_action_and_what_was_checked(results, tmp_path):
    cover = {"title": "Ring", "customer": "Åbo Energi", "author": "R. Okafor", "revision": "C2", "logo": png()}
    hopscope.save_report(tmp_path / "r.pdf", results, actions={"Weak": "Raise the power."}, **cover)
    first = pages_of(tmp_path / "r.pdf")[0]
    for words in ("Ring", "Åbo Energi", "R. Okafor", "C2", str(datetime.date.today()), "Raise the power."):
        assert words in first
    assert first.index("Weak Fail") < first.index("Vague Caution") < first.index("What was checked")
    assert "under the receiver's threshold" in first
    assert "Interference in clear air Not checked" in first
    assert "50 mm/h: given by the designer" in first
    assert PdfReader(tmp_path / "r.pdf").metadata.title == "Ring"


@pytest.mark.parametrize(("paper", "width_pt"), [("A4", 595), ("Letter", 612)])
def test_even_a_crowded_link_has_one_page_for_each_sheet(paper, width_pt, tmp_path):
    radio = {"radio": "Generic 6-11 GHz", "tx_power_dbm": None, "rx_threshold_dbm": None, "field_margin_db": 1.0}
    crowded = replace(SOUND, **radio, **SPACE, **SIGNATURE, site_a="Very long name " * 30, tower_a_m=20.0)
    rows = f"link,type,lat,lon,height_m,gain_dbi\nSound,back-to-back,{LINK.lat_a},0.08,60,60\n"
    both = [analyse_link(crowded, TERRAIN, library_of(tmp_path, passives=rows)), analyse_link(SOUND, TERRAIN)]
    hopscope.save_report(tmp_path / "r.pdf", both, sections=["sheets", "installation"], paper=paper)
    reader = PdfReader(tmp_path / "r.pdf")
    _, _, sheets, _, installation, last = reader.outline
    pages = [reader.get_destination_page_number(item) for item in (*sheets, *installation, last)]
    assert pages == list(range(pages[0], pages[0] + 5))
    assert round(reader.pages[0].mediabox.width) == width_pt


def test_a_name_that_is_longer_than_a_page_does_not_stop_the_pdf(tmp_path):
    result = analyse_link(replace(SOUND, site_a="word " * 1500 + "END"), TERRAIN)
    hopscope.save_report(tmp_path / "r.pdf", [result], sections=["sheets", "equipment"])
    assert "END" in " ".join(pages_of(tmp_path / "r.pdf"))


def test_the_contents_and_the_names_lead_to_their_pages(results, tmp_path):
    hopscope.save_report(tmp_path / "r.pdf", results, sections=["sheets", "equipment"])
    reader, texts = PdfReader(tmp_path / "r.pdf"), pages_of(tmp_path / "r.pdf")
    numbers = {page.indirect_reference.idnum: number for number, page in enumerate(reader.pages)}
    targets = {
        numbers[link.get_object()["/Dest"][0].idnum] for page in reader.pages for link in page.get("/Annots", ())
    }
    starts = ("Sound ·", "Weak ·", "Vague ·", "Equipment Totals", "Assumptions and methods Assumed")
    wanted = [next(number for number, text in enumerate(texts) if start in text) for start in starts]
    assert targets == set(wanted)
    assert re.search(rf"Link sheets ?{wanted[0] + 1} ?Equipment ?{wanted[3] + 1}", " ".join(texts))

    html = hopscope.html_report(results, sections=SECTIONS)
    leads = set(re.findall(r'href="#([^"]+)"', html))
    assert len(leads) == 9  # three sheets, five more parts, and the way back
    assert leads <= set(re.findall(r' id="([^"]+)"', html))


def test_the_report_gives_no_orders_to_the_user_and_names_no_manual(sample_links, sample_terrain):
    link = replace(sample_links["L1"], antenna_a="Generic 1.8 m", gain_a_dbi=None, diversity_height_b_m=20.0)
    link = replace(link, combiner="IF", diversity_method="Nortel", k_99=0.7, obstruction_fading="ATT")
    text = text_of(hopscope.html_report([analyse_link(link, sample_terrain)] * 2, sections=SECTIONS))
    assert not re.search("Pathloss|manual|Enter |add the tiles|Use data sheets", text)
    assert text.count("area roughness comes from") == 1


def test_the_installer_gets_the_true_azimuth_the_tilt_and_the_level(tmp_path):
    link = replace(SOUND, lat_b=0.01, height_a_m=300.0, frequency_b_mhz=6252.04, atpc_range_db=10.0)
    result = analyse_link(link, TERRAIN)
    forward, back, length_m = Geod(ellps="WGS84").inv(link.lon_a, link.lat_a, link.lon_b, link.lat_b)
    slope, dip = math.degrees(math.atan(268 / length_m)), math.degrees(length_m / (2 * 4 / 3 * 6371e3))
    at_a, at_b = result.b_to_a.rx_level_dbm, result.a_to_b.rx_level_dbm
    text = text_of(hopscope.html_report([result], sections=["installation"])).replace("−", "-").replace(" *", "")
    for words in (
        f"True azimuth (°) {forward:.1f} {back % 360:.1f}",
        f"Tilt, upward (°) {-slope - dip:.1f} {slope - dip:.1f}",
        "Transmits (MHz) 6000 6252.04 Receives (MHz) 6252.04 6000",
        f"Expected level (dBm) {at_a:.1f} {at_b:.1f}",
        f"ATPC turned down (dBm) {at_a - 10:.1f} {at_b - 10:.1f}",
        "Channel 7 7",
    ):
        assert words in text
    fixed = analyse_link(replace(link, aim_a_deg=88.0), TERRAIN)
    assert "True azimuth (°) 88.0" in text_of(hopscope.html_report([fixed], sections=["installation"]))


def test_the_headline_availability_counts_interference(results):
    drowned = Check("interference", "fail", "Another link drowns it.")
    interfered = results[0].with_check(drowned, availability_with_interference_pct=98.5)
    text = text_of(hopscope.html_report([interfered, results[2]], detail="list"))
    assert re.search(r"Sound Harbour – Mill Fail .* 98\.5 (\* )?5 days", text)
    assert "Interference in clear air Partly checked It is not wholly known for Vague." in text


def test_the_workbook_is_flat(results, tmp_path):
    named = analyse_link(replace(SOUND, link="=1+1", site_a="@SUM(A1)"), TERRAIN)
    hopscope.save_report(tmp_path / "r.xlsx", [*results, named], title="=A1", problems=["=B1"], units="us")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames == ["Links", "Sites", "Equipment", "Interference", "Assumptions", "About"]
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
        assert all(cell.data_type != "f" for row in sheet for cell in row)
    links = records(book["Links"])
    assert [row["Link"] for row in links] == ["Sound", "Weak", "Vague", "=1+1"]
    assert [row["Verdict"] for row in links[:3]] == ["Pass", "Fail", "Caution"]
    assert links[0]["Antenna height A (ft)"] == pytest.approx(32 / 0.3048)
    assert links[0]["Received level B (dBm)"] == pytest.approx(results[0].a_to_b.rx_level_dbm, rel=1e-14)
    assert {row["Site"]: row["Links"] for row in records(book["Sites"])}["Harbour"] == "Sound, Weak, Vague"
    assert len(records(book["Equipment"])) == 8
    assert ("Vague", "Transmit power") in {(row["Link"], row["Subject"]) for row in records(book["Assumptions"])}


def test_a_link_that_cannot_be_computed_is_listed_and_another_operators_is_not():
    links = [SOUND, replace(SOUND, link="Far", lat_b=0.5), replace(SOUND, link="Rival", other_operator="Them")]
    text = text_of(hopscope.html_report(hopscope.analyse_links(links, TERRAIN)))
    assert "Left out link Far: the terrain data does not cover its path" in text
    assert "Rival" not in text


@pytest.mark.parametrize("suffix", [".html", ".pdf", ".xlsx"])
def test_a_report_of_one_link_only_names_the_other(suffix, run, pair, tmp_path):
    out = tmp_path / f"r{suffix}"
    assert run("report", *pair, "--link", "Mine", "--sections", "all", "--out", out).status == 0
    if suffix == ".xlsx":
        book = openpyxl.load_workbook(out)
        text = " ".join(str(value) for sheet in book for row in sheet.values for value in row)
        assert {row["Receiver"] for row in records(book["Interference"])} == {"Mine:a", "Mine:b"}
    elif suffix == ".pdf":
        text = " ".join(pages_of(out))
    else:
        pictures = re.findall(r"svg\+xml;base64,([^\"]+)", out.read_text("utf-8"))
        drawn = (re.findall(r">([^<]+)</text>", base64.b64decode(one).decode()) for one in pictures)
        text = " ".join([text_of(out.read_text("utf-8")), *map(" ".join, drawn)])
    assert "Theirs:a" in text
    assert "North Knob" in text
    assert not re.search(r"Secret|Hidden|36\.66583|84\.14333", text)


def test_scatter_joins_the_verdict_and_the_cover_only_when_asked(run, pair, tmp_path):
    out = tmp_path / "r.html"
    lost = []
    for flags, state in (([], "Not checked"), (["--scatter"], "Checked")):
        ran = run("report", *pair, "--json", "--out", out, "--detail", "list", *flags)
        text = text_of(out.read_text("utf-8"))
        assert "Interference in clear air Checked" in text
        assert all(f"Interference by {kind} scatter {state}" in text for kind in ("terrain", "rain"))
        lost.append([link["availability_with_interference_pct"] for link in ran.json["links"]])
    studied = run("interference", *pair, "--json").json["links"]
    assert lost[1] == [link["availability_with_interference_pct"] for link in studied] != lost[0]


def test_the_margin_and_the_capacity_count_the_other_links_or_say_that_they_do_not(
    run, sample, sample_terrain, tmp_path
):
    row = "{0},{0} A,36.58333,{1},{0} B,36.69667,-84.17583,6175,6427.04,35,35,Typical Lower 6 GHz 30 MHz,35,35\n"
    header = f"{HEADER.strip()},radio,gain_a_dbi,gain_b_dbi\n"
    table = tmp_path / "two.csv"
    table.write_text(header + row.format("Mine", -84.17) + row.format("Next", -84.22))
    links = hopscope.read_links(table).links
    network = hopscope.network_interference(links, sample_terrain, hopscope.NetworkOptions(mechanisms="clear air"))
    alone = analyse_link(links[0], sample_terrain)
    at_a_db, at_b_db = network.links["Mine"].degradation_db
    left_db = min(alone.a_to_b.fade_margin_db - at_b_db, alone.b_to_a.fade_margin_db - at_a_db)
    loaded = analyse_link(network.with_interference(links)[0], sample_terrain)
    alone_mbps, loaded_mbps = (capacity(one.to_json()).throughput_mbps for one in (alone, loaded))
    assert loaded_mbps < alone_mbps

    run("report", table, "--dem", sample, "--link", "Mine", "--out", tmp_path / "r.html")
    text = text_of((tmp_path / "r.html").read_text("utf-8"))
    assert f"Margin left {number(left_db, 1)}" in text
    assert re.search(rf"Capacity at [^%]+% {loaded_mbps:.0f} Mbit/s", text)
    from_library = text_of(hopscope.html_report([alone], network=network))
    assert f"Margin left {number(left_db, 1)}" in from_library
    assert f"Capacity, alone {alone_mbps:.0f} Mbit/s" in from_library


def test_unfinished_scatter_is_not_called_checked(pair, sample_terrain):
    links = hopscope.read_links(pair[0]).links
    network = hopscope.network_interference(links, sample_terrain, hopscope.NetworkOptions(scatter_cases=1))
    text = text_of(hopscope.html_report(hopscope.analyse_links(links, sample_terrain), network=network, detail="list"))
    assert "Interference by terrain scatter Partly checked" in text


def test_a_projects_form_fills_in_what_the_flags_do_not(run, pair, sample, tmp_path):
    hopscope.save_project(tmp_path / "plain.hopscope", pair[0], files=sample.glob("*.tif"), title="Ridge")
    form = {"customer": "Valley Power", "revision": "A", "sections": "installation", "links": "chosen"}
    with zipfile.ZipFile(tmp_path / "plain.hopscope") as old, zipfile.ZipFile(tmp_path / "p.hopscope", "w") as new:
        manifest = json.loads(old.read("project.json"))
        form |= {"chosen": str(manifest["links"][0]["id"]), "logo": base64.b64encode(png()).decode()}
        manifest["settings"] = {"report": form}
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "project.json" else old.read(name))
    assert run("report", tmp_path / "p.hopscope", "--revision", "B", "--out", tmp_path / "r.html").status == 0
    html = (tmp_path / "r.html").read_text("utf-8")
    assert "Ridge Customer Valley Power Revision B" in text_of(html)
    assert 'alt="Logo"' in html
    assert re.findall(r'<section id="([^"]+)"', html) == ["installation-1", "assumptions"]
    assert len(run("report", tmp_path / "p.hopscope", "--json").json["links"]) == 2


def test_the_command_proposes_a_cure(run, sample, tmp_path):
    run("report", sample / "links.csv", "--dem", sample, "--link", "L4", "--out", tmp_path / "r.xlsx")
    (link,) = records(openpyxl.load_workbook(tmp_path / "r.xlsx")["Links"])
    assert "ridge" in link["Cause"]
    assert re.search(r"\d+ m", link["Proposed action"])


def test_two_links_in_conflict_are_not_both_sent_to_one_channel(run, sample, tmp_path):
    run("report", sample / "links.csv", "--dem", sample, "--link", "L7", "L8", "--out", tmp_path / "r.xlsx")
    actions = [row["Proposed action"] for row in records(openpyxl.load_workbook(tmp_path / "r.xlsx")["Links"])]
    assert sorted(("channel" in action, "also cures" in action) for action in actions) == [(False, True), (True, False)]


def test_without_terrain_the_command_gives_the_budget_in_free_space(run, pair):
    forward, _, length_m = Geod(ellps="WGS84").inv(-84.17, 36.58333, -84.17583, 36.69667)
    ran = run("report", pair[0], "--json")
    budget = ran.json["errors"][0]["free_space"]
    assert (ran.status, ran.json["links"]) == (1, [])
    loss_db = 20 * math.log10(4 * math.pi * length_m * 6175e6 / 299_792_458)
    assert budget["a_to_b"]["free_space_loss_db"] == pytest.approx(loss_db, abs=1e-3)
    line = f"Mine: no terrain, so no verdict. {length_m / 1000:.2f} km, azimuths {forward % 360:.1f}°"
    assert line in run("report", pair[0]).out


def test_users_text_and_logos_stay_harmless(results, run, pair, tmp_path):
    text = '<script>alert("x")</script> <b>'
    link = analyse_link(replace(SOUND, link=text, site_a=text, radio=text, channel=text), TERRAIN)
    options = {"title": text, "customer": text, "logo": png() + text.encode(), "sections": SECTIONS}
    html = hopscope.html_report([link], **options)
    pictures = [base64.b64decode(one) for one in re.findall(r'base64,([^"]+)', html)]
    assert not any(b"<script" in part for part in (html.encode(), *pictures))
    hopscope.save_report(tmp_path / "r.pdf", [link], **options)
    assert text in pages_of(tmp_path / "r.pdf")[0]

    (tmp_path / "logo.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{text}</svg>')
    ran = run("report", *pair, "--logo", tmp_path / "logo.svg", "--out", tmp_path / "r.html")
    assert ran.status == 2
    assert "logo.svg" in ran.err
    assert "PNG or JPEG" in ran.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sections": ["prices"]}, "no section 'prices'"),
        ({"paper": "A3"}, "A4 or Letter"),
        ({"title": "x" * 201}, "200"),
    ],
)
def test_a_wrong_option_is_named(results, options, words):
    with pytest.raises(hopscope.InputError, match=words):
        hopscope.html_report(results, **options)


def test_progress_is_told_for_each_page(results, tmp_path):
    told = []
    hopscope.save_report(tmp_path / "r.pdf", results, progress=lambda done, words: told.append((words, done)))
    for stage in ("Writing the report", "Laying out the pages"):
        shares = [done for words, done in told if words == stage]
        assert len(shares) >= len(results)
        assert shares == sorted(shares)
        assert shares[-1] <= 1


@given(st.floats(0, 100))
def test_a_headline_never_looks_better_than_the_availability(pct):
    text = headline_availability(pct)
    assert float(text.removeprefix("> ")) <= pct + 1e-6
    assert len(text.partition(".")[2]) <= 4


def test_downtime_is_in_whole_units():
    assert [downtime(pct) for pct in (99.99999, 99.999, 99.99, 99.8, 90, 0)] == [
        *("< 1 min", "5 min", "53 min", "18 h", "37 days", "all year")
    ]


@given(st.text(), st.text())
def test_a_file_name_is_safe_on_every_system(title, revision):
    name = file_name(title, revision, datetime.date(2030, 1, 2), ".pdf")
    assert name.endswith("_2030-01-02.pdf")
    assert not re.search(r'[\\/:*?"<>|\s]|^\.|\.\.', name)


def test_a_report_lists_the_conflicts_that_its_links_cause(run, pair, tmp_path):
    beside = PAIR.replace("36.66583,-84.14333", "36.58333,-84.171").replace("36.56583,-84.2725", "36.69667,-84.177")
    pair[0].write_text(beside)
    run("report", *pair, "--link", "Mine", "--sections", "interference", "--out", tmp_path / "r.html")
    caused = text_of((tmp_path / "r.html").read_text()).partition("Conflicts caused to other links")[2]
    assert re.search(r"Theirs:[ab] (Valley|North Knob) \(Mine:[ab]\)", caused)
    assert "Secret" not in caused


@pytest.mark.parametrize(
    ("pct", "text"),
    [(0.0, "0"), (4e-7, "< 0.000001"), (0.0000344, "0.000034"), (0.012345, "0.012"), (3.14, "3.1"), (100.0, "100")],
)
def test_an_outage_is_shown_with_two_digits(pct, text):
    assert outage(pct) == text
