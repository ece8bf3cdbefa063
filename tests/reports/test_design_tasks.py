"""The tasks of the Path design tab, as the page calls them."""

import json

import pytest

import hopscope
from hopscope.notes import Note, notes_from_json
from hopscope.reports.core import units
from hopscope.reports.core.markup import tag
from hopscope.reports.profile.tables import terrain_tables
from hopscope.reports.writers.html import to_html
from hopscope.web.worker.session import Session
from support.made_paths import write_lake


@pytest.fixture
def lake(tmp_path):
    """A session with the lake's profile, and the row of its link."""
    links, profile = write_lake(tmp_path)
    session = Session()
    session.library = hopscope.read_library([profile])
    names, values = (line.split(",") for line in links.read_text().splitlines())
    return session, {"file": None, "line": None, "cells": dict(zip(names, values, strict=True))}


def ask(session, task, **arguments):
    return json.loads(json.dumps(session.run(task, arguments).value))


@pytest.mark.parametrize(
    ("view", "control"),
    [
        ("heights", 'data-apply="{&quot;diversity_height_b_m'),
        ("diffraction", 'id="diffraction-methods"'),
        ("reflections", "data-plane="),
        ("ducts", "Launch (°)"),
    ],
)
def test_a_view_gives_its_numbers_chart_and_section(lake, view, control):
    session, row = lake
    answer = ask(session, f"{view}.numbers", row=row, options={})
    assert control in answer["rest"]
    assert "Assumed: " in answer["head"] + answer["rest"]
    assert ask(session, f"{view}.chart", row=row, options={}).startswith("<img")
    task = "diffraction.section" if view == "diffraction" else "analysis.section"
    section = session.run(task, {"study": view, "row": row, "options": {}}).blobs[0].decode()
    assert "Lake &lt;b&gt;" in section
    assert "<button" not in section


def test_an_edit_gives_its_notes_as_records(lake):
    session, row = lake
    answer = ask(session, "profile.edit", row=row, edits=[("thin", {})])
    assert [note.code for note in notes_from_json(answer)] == ["profile-points-changed"]
    answer = ask(session, "profile.typed", row=row, text="0 100\n15 90\n30 100", units="km-m")
    assert notes_from_json(answer) == []


def test_a_profile_of_the_wrong_length_is_drawn_with_its_fault(lake):
    session, row = lake
    row["cells"]["lon_b"] = "7.2"
    fault = Note.from_json(ask(session, "profile.view", row=row)["fault"])
    assert fault.code == "profile-wrong-length"
    with units.using("us"):
        assert "is 18.641 mi long" in units.words(fault)
    assert "is 30.000 km long" in session.run("charts.terrain.section", {"row": row}).blobs[0].decode()


def test_the_page_can_put_a_control_beside_each_structure(lake):
    session, row = lake
    summary = ask(session, "profile.summary", row=row)
    wood = {"kind": "tree", "description": "", "distance_km": 1, "end_km": 2, "height_m": 9}
    summary["structures"] = [wood | dict.fromkeys(["offset_m", "clearance_m", "clearance_f1"])]
    html = to_html(terrain_tables(summary, lambda number: tag("button", data_structure=number)))
    assert "1.000 to 2.000" in html
    assert '<button data-structure="1">' in html
