"""The readers' notes and errors keep their codes, amounts and names, also on the way to the page."""

import json
import pickle

import pytest

import hopscope
from hopscope.cli.main import main
from hopscope.errors import MissingValueError, MissingValueProblem, problem_from_json, problem_of, problem_to_json
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.notes import notes_from_json
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.web.page.widgets.wording import in_labels
from hopscope.web.worker.session import Session

HEADER = "link,lat_a,lon_a,lat_b,lon_b,frequency_mhz"
PLACE = {"lat_a": "52.1", "lon_a": "8.1", "lat_b": "52.2", "lon_b": "8.2"}
TALL = f"{HEADER},Antenna height A (m),Owner\nX,52.1,8.1,52.2,8.2,18000,304.8,us\n"


@pytest.fixture
def tall(tmp_path):
    (tmp_path / "a.csv").write_text(TALL)
    return tmp_path / "a.csv"


def in_us_units(message):
    with units.using("us"):
        return units.words(message)


def through_json(value):
    return json.loads(json.dumps(value))


def refusal(cells):
    with pytest.raises(hopscope.InputError) as raised:
        parse_link(Row(None, None, cells))
    return raised.value


def test_a_tables_notes_have_codes_and_values_and_make_its_warnings(tall):
    table = hopscope.read_links(tall)
    unused, high = table.notes
    assert (unused.code, unused.values["columns"]) == ("columns-unused", "Owner")
    assert (high.code, high.values["typical"].value) == ("column-very-tall", 304.8)
    assert table.warnings == ["a.csv: these columns are not used: Owner.", high.text]
    assert in_us_units(high).endswith("though it is typically 1000 ft.")
    assert repr(table) == "<LinkTable links=1 problems=0 notes=2>"


def test_the_links_command_gives_notes_beside_warnings(tall, capsys):
    main(["links", str(tall), "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert [note["text"] for note in printed["notes"]] == printed["warnings"]
    assert printed["notes"][1]["values"]["typical"] == {"value": 304.8, "unit": "m"}


def test_a_project_notes_a_missing_file_until_it_is_given(tall, tmp_path):
    grid = tmp_path / "terrain" / "g.asc"
    grid.parent.mkdir()
    grid.write_text("ncols 2\nnrows 2\nxllcorner 8\nyllcorner 52\ncellsize 0.01\n1 2\n3 4\n")
    hopscope.save_project(tmp_path / "p.hopscope", tall, files=grid, terrain=False)
    project = hopscope.open_project(tmp_path / "p.hopscope")
    assert [(note.code, note.values["file"]) for note in project.notes] == [("project-file-missing", "g.asc")]
    assert project.warnings == project.notes
    assert hopscope.save_project(tmp_path / "q.hopscope", tmp_path / "p.hopscope", files=grid) == []


def test_empty_values_keep_their_names_only_if_nothing_else_is_wrong():
    error = pickle.loads(pickle.dumps(refusal({"lat_a": "52", "lon_a": "8", "lat_b": "52.1"})))
    assert isinstance(error, MissingValueError)
    assert str(error) == "lon_b is empty; frequency_mhz is empty"
    problem = problem_from_json(through_json(problem_to_json(problem_of(error, "a.csv", 2))))
    assert isinstance(problem, MissingValueProblem)
    assert (problem.names, problem.row) == (("lon_b", "frequency_mhz"), 2)
    assert not isinstance(refusal({"lat_a": "north"}), MissingValueError)


def test_a_problem_reaches_the_page_with_its_amounts():
    error = refusal(PLACE | {"frequency_mhz": "6000", "height_a_m": "3048"})
    problem = problem_from_json(through_json(problem_to_json(problem_of(error, "a.csv", 2))))
    assert str(problem).startswith("a.csv, row 2: height_a_m is 3048, but")
    assert in_us_units(problem).startswith("a.csv, row 2: height_a_m is 3048 m (10000 ft), but")


def test_the_page_words_a_problem_with_labels():
    assert in_labels(problem_of(refusal(PLACE)), FIELDS) == "Still needed: Frequency"
    error = refusal(PLACE | {"frequency_mhz": "lat_a", "height_a_m": "3048"})
    words = in_us_units(in_labels(problem_of(error), FIELDS))
    assert words.startswith("Antenna height A is 3048 m (10000 ft), but")
    assert "Frequency is 'lat_a'" in words


def test_the_preview_offers_answers_by_the_notes_codes():
    data = TALL.replace("X,", "Höhe,").encode("cp1252")
    found = through_json(Session().run("link_files.preview", {"answers": {}, "blob": data}).value)
    assert found["options"] == ["encoding"]
    notes = notes_from_json(found)
    assert [note.code for note in notes] == ["encoding-guessed", "column-very-tall"]
    assert notes[0].startswith("it is not UTF-8")
