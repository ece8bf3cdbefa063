"""The pair studies and their warnings in US units."""

import pytest

from hopscope.models.itm.point_to_point import HEIGHT_RANGE
from hopscope.models.rain_scatter.checks import HUMID, SHORT_PATH
from hopscope.phrases import phrase
from hopscope.reports.core import units
from hopscope.reports.core.blocks import NoteList
from hopscope.reports.p452.tables import SYMBOLS, symbol_rows
from hopscope.reports.writers.html import to_html
from hopscope.studies.p452.rain import NEAREST_RAIN_ZONE
from hopscope.studies.terrain_scatter.scene import ANTENNA_RAISED


@pytest.mark.parametrize(
    ("note", "metric", "us"),
    [
        (ANTENNA_RAISED(station="Mast 5 m", lift=3.048), "Mast 5 m is raised 3.0 m", "Mast 5 m is raised 10.0 ft"),
        (SHORT_PATH(distance=1.609344), "this is 1.60934 km.", "this is 1.00 mi."),
        (NEAREST_RAIN_ZONE(zone="E", rate=25.4), "25.4 mm/h", "1.00 in/h"),
        (HEIGHT_RANGE(low=1, high=1000), "1 to 1000 m.", "3.28 to 3281 ft."),
        (HUMID(end="first", vapour=35), "35 g/m³", "35 g/m³"),
    ],
    ids=["height", "distance", "rain", "range", "unconverted"],
)
def test_warnings_are_shown_in_the_chosen_units(note, metric, us):
    assert metric in units.words(note)
    with units.using("us"):
        assert us in units.words(note)
        assert us in to_html([NoteList([note])])


@pytest.mark.parametrize(("size_m", "words"), [(0.6, "2 ft"), (1.8, "5.9 ft"), (2.4, "7.9 ft"), (3.7, "12.1 ft")])
def test_a_dish_has_no_hundredths_of_a_foot(size_m, words):
    with units.using("us"):
        assert units.words(phrase("{size:.2g m}", size=size_m)) == words


def test_p452_symbols_are_converted_with_their_units():
    result = {"values": dict.fromkeys(SYMBOLS, 1.0) | {"dtot": 16.09344, "hts": 30.48}}
    with units.using("us"):
        shown = {symbol: value for _, symbol, value in symbol_rows(result)}
    assert [shown[symbol] for symbol in ("dtot", "hts", "Lb", "p")] == ["10.000 mi", "100.000 ft", "1.000 dB", "1 %"]
