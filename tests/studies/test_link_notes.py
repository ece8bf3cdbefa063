"""A link's notes as records, the methods' records, and the true values in its workbook."""

import json
from dataclasses import replace

import openpyxl
import pytest

import hopscope
from hopscope import analyse_link
from hopscope.formats.tables.quantities import parse_value
from hopscope.project.link import methods
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.link import glossary, study_tables, tables
from hopscope.reports.writers.text import text_lines
from hopscope.studies.link import multipath
from support.plain_link import LINK, SPACE, TERRAIN


def notes_by_code(**changes):
    return {note.code: note for note in analyse_link(replace(LINK, **changes), TERRAIN).notes}


def through_json(result):
    return json.loads(json.dumps(result.to_json()))


def test_a_note_has_its_code_and_its_values_with_units():
    note = notes_by_code(rain_region="ITU P")["rain-rate-over-statistics"]
    assert note.level == "warning"
    assert note.to_json()["values"] == {
        "rate": {"value": 50, "unit": "mm/h"},
        "unused": {"value": pytest.approx(145), "unit": "mm/h"},
        "source": "ITU P",
    }


def test_both_ends_of_a_range_are_shown_in_us_units():
    note = notes_by_code(**SPACE)["space-diversity-range"]
    assert "43 to 240 km, 2 to 11 GHz and 3 to 23 m" in note
    with units.using("us"):
        assert "26.7 to 149 mi, 2 to 11 GHz and 9.84 to 75.5 ft" in units.words(note)


def test_each_assumed_column_has_one_note():
    result = analyse_link(replace(LINK, dn1=None), TERRAIN)
    assert [note.values["name"] for note in result.notes if note.level == "assumption"] == list(result.assumed)


def test_a_source_keeps_its_amount_through_json():
    link = replace(LINK, loss_a_db=None, feeder_a="Generic WR-137", feeder_length_a_m=40.0)
    plain = through_json(analyse_link(link, TERRAIN))
    assert plain["sources"] == {"loss_a_db": "40 m of Generic WR-137 (generic)"}
    with units.using("us"):
        assert "131 ft of Generic WR-137" in "\n".join(text_lines(tables.detailed_tables(plain)))
    assert "source_parts" not in analyse_link(LINK, TERRAIN).to_json()


def test_remedies_and_other_methods_list_only_their_own_warnings():
    link = replace(LINK, k_factor=None, dn1=None)
    for remedy in hopscope.solve_link(link, TERRAIN).remedies:
        assert all(note.level == "warning" for note in remedy.notes)
    comparison = through_json(hopscope.compare_methods(replace(link, geoclimatic_factor=1e-4, combiner="IF"), TERRAIN))
    text = "\n".join(text_lines(study_tables.comparison_tables(comparison)))
    assert text.count("Assumed:") == text.count("Not used") == 1


def test_the_workbook_holds_a_links_unrounded_figures(tmp_path):
    result = analyse_link(LINK, TERRAIN)
    hopscope.save_report(tmp_path / "link.xlsx", [result])
    row = {name.value: cell for name, cell in openpyxl.load_workbook(tmp_path / "link.xlsx")["Links"].columns}
    level = row["Received level B (dBm)"]
    assert level.value == pytest.approx(result.a_to_b.rx_level_dbm, rel=1e-14)
    assert level.number_format == "0.0"
    rain = row["Rain outage B (% of the year)"]
    assert rain.value == pytest.approx(result.a_to_b.rain_annual_pct, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("column", "records"), [("multipath_method", methods.MULTIPATH), ("rain_method", methods.RAIN)]
)
def test_the_column_and_the_glossary_know_what_a_methods_record_names(column, records):
    assert FIELDS[column].choices == tuple(records)
    for method in records.values():
        assert all(parse_value(FIELDS[column], alias) == method.name for alias in method.aliases)
        assert {*method.inputs, *getattr(method, "factor_inputs", ())} <= glossary.TERMS.keys() | FIELDS.keys()


def test_the_range_checks_read_a_methods_record(monkeypatch):
    narrow = replace(methods.MULTIPATH["KQ"], max_ghz=5, min_km=30)
    monkeypatch.setitem(methods.MULTIPATH, "KQ", narrow)
    notes = notes_by_code(multipath_method="KQ")
    assert notes["multipath-frequency-limit"] == "KQ holds up to 5 GHz; this link is above that."
    assert notes["multipath-path-range"] == "KQ rests on paths from 30 km; this one is outside that."


def test_a_method_needs_both_its_record_and_its_function():
    with pytest.raises(NotImplementedError, match=r"'New' has a record, but no entry in _FUNCTIONS of .*multipath"):
        methods.check_functions([*methods.MULTIPATH, "New"], multipath._FUNCTIONS, multipath.__name__)
    with pytest.raises(NotImplementedError, match=r"'New' has a function in .*multipath, but no record"):
        methods.check_functions(methods.MULTIPATH, [*multipath._FUNCTIONS, "New"], multipath.__name__)


def test_a_column_that_the_budget_gives_as_a_figure_needs_no_entry_in_the_glossary(monkeypatch):
    monkeypatch.setitem(FIELDS, "ice_db", replace(FIELDS["field_margin_db"], name="ice_db", label="Ice loss"))
    plain = through_json(analyse_link(LINK, TERRAIN))
    plain["inputs"]["ice_db"] = plain["assumed"]["ice_db"] = 1.5
    for way in ("a_to_b", "b_to_a"):
        plain[way]["figures"]["ice_db"] = 1.5
    for blocks in (tables.link_tables(plain), tables.detailed_tables(plain)):
        lines = [line.split() for line in text_lines(blocks)]
        assert ["Ice", "loss", "dB", "1.5*", "1.5*"] in lines
        assert next(line for line in lines if line[:2] == ["Received", "level"])[-1].endswith("*")
    assert hopscope.explain(plain, "rx_level_dbm")["inputs"][-1]["label"] == "Ice loss"
    assert hopscope.explain(plain, "ice_db")["value"] == 1.5
