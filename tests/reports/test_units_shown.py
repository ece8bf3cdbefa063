"""The pair studies and their warnings in US units."""

import pytest

from hopscope.reports.core import units
from hopscope.reports.core.markup import notes
from hopscope.reports.core.prose import with_chosen_units
from hopscope.reports.p452.tables import SYMBOLS, symbol_rows


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("It is raised 3.048 m.", "It is raised 3.048 m (10.0 ft)."),
        ("within 160.9344 km; −40 °C", "within 160.9344 km (100 mi); −40 °C (−40.0 °F)"),
        ("from 25.4 mm/h", "from 25.4 mm/h (1.00 in/h)"),
        ("24 mrad, 39 N/km, 7.5 g/m³, 3 m/s, 2 masts, 1,200 m, L1.5 m", None),
    ],
)
def test_warnings_give_both_units(written, read):
    assert with_chosen_units(written) == written
    with units.using("us"):
        assert with_chosen_units(written) == with_chosen_units(read or written) == (read or written)
        assert f"<li>{read or written}</li>" in notes([written])


def test_p452_symbols_are_converted_with_their_units():
    result = {"values": dict.fromkeys(SYMBOLS, 1.0) | {"dtot": 16.09344, "hts": 30.48}}
    with units.using("us"):
        shown = {symbol: value for _, symbol, value in symbol_rows(result)}
    assert [shown[symbol] for symbol in ("dtot", "hts", "Lb", "p")] == ["10.000 mi", "100.000 ft", "1.000 dB", "1 %"]
