"""Notes keep their code, level and amounts, wherever they go."""

import copy
import json
import pickle

import numpy as np
import pytest

from hopscope import InputError, Link
from hopscope.errors import Problem
from hopscope.notes import Note, NoteKind, notes_json
from hopscope.phrases import joined, phrase
from hopscope.reports.core import units

GAP = NoteKind("gap", "{file} lacks {length:.0f m}, between {start:km .2f} and {end:.2f (km)}.")
HEIGHT = NoteKind("height", "Height {height:g m}", "assumption")
# 250 m is 820.2 ft; 3.2 and 4.1 km are 1.988 and 2.548 miles.
NOTE = GAP(file="Hill 500 m {x}", length=np.float64(250), start=3.2, end=4.1)


def in_us_units(message):
    with units.using("us"):
        return units.words(message)


@pytest.mark.parametrize(
    "carry",
    [
        lambda note: note,
        copy.deepcopy,
        lambda note: pickle.loads(pickle.dumps(note)),
        lambda note: Note.from_json(json.loads(json.dumps(note.to_json()))),
    ],
)
def test_us_units_come_from_the_values_and_leave_names_alone(carry):
    note = carry(NOTE)
    assert (note.code, note.level) == ("gap", "warning")
    assert note.text == "Hill 500 m {x} lacks 250 m, between km 3.20 and 4.10."
    assert in_us_units(note) == "Hill 500 m {x} lacks 820 ft, between mile 1.99 and 2.55."


def test_the_json_has_values_with_units_and_the_warnings_are_made_from_the_notes():
    plain = notes_json([HEIGHT(height=30), NOTE, NOTE, HEIGHT(height=20).about("L1")])
    assert plain["warnings"] == [NOTE.text, "Assumed: Height 30 m; L1: Height 20 m."]
    assert [note["code"] for note in plain["notes"]] == ["height", "gap", "height"]
    assert plain["notes"][1]["values"]["start"] == {"value": 3.2, "unit": "km"}


def test_joined_phrases_and_problems_keep_their_amounts():
    error = InputError(joined("; ", [phrase("it is {t:g °C}", t=100), "and 5 m is a name"]))
    assert in_us_units(Problem(error.message, "a.csv", 3)) == "a.csv, row 3: it is 212 °F; and 5 m is a name"


def test_both_limits_of_a_range_are_converted():
    with pytest.raises(InputError) as refusal:
        Link(lat_a=0, lon_a=0, lat_b=1, lon_b=1, frequency_mhz=6000, height_a_m=3048)
    assert str(refusal.value) == "height_a_m is 3048, but antenna height must be from 0.1 to 2000 m"
    assert in_us_units(refusal.value) == (
        "height_a_m is 3048 m (10000 ft), but antenna height must be from 0.1 m (0.33 ft) to 2000 m (6562 ft)"
    )
