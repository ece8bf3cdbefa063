"""The tables of terrain data, coordinates and survey angles.

They take a result's JSON, because the page builds them on its own thread, where numpy is not loaded.
"""

from collections.abc import Callable
from typing import Any

from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, Heading, Interactive, Paragraph, Table, Text, Tiles, notes_of
from hopscope.reports.core.markup import Html
from hopscope.reports.core.numbers import number, styled

Json = dict[str, Any]
_MOST_STRETCHES = 40


def terrain_tables(result: Json, action: Callable[[int], Html] | None = None) -> Blocks:
    """Build the figures and tables of a profile. `action` gives the page's control for the structure of that number."""
    figures = Tiles(
        [
            ("Length", units.figure(result["distance_km"], "km", 3), units.name("km")),
            ("Ground at A", units.figure(result["ground_a_m"], "m", 1), units.name("m")),
            ("Ground at B", units.figure(result["ground_b_m"], "m", 1), units.name("m")),
            ("Points", styled(result["point_count"], ","), ""),
        ]
    )
    return [
        figures,
        notes_of(result),
        *_structures(result["structures"], action),
        *_stretches(result["stretches"]),
        Heading("Coordinates"),
        *coordinates_table(result),
    ]


def _structures(structures: list[Json], action: Callable[[int], Html] | None) -> Blocks:
    if not structures:
        return []
    lengths = (units.label(words, "m") for words in ("Height", "Off path", "Clearance"))
    header = ["Structure", units.label("At", "km"), *lengths, "F1"]
    if action:
        header.append("")
    rows = []
    for index, item in enumerate(structures, 1):
        place: Text = units.figure(item["distance_km"], "km", 3)
        if item["end_km"] is not None:
            place = (place, " to ", units.figure(item["end_km"], "km", 3))
        row: list[Text] = [
            f"{index}. {item['kind'].capitalize()} {item['description']}".strip(),
            place,
            *(units.figure(item[name], "m", 1) for name in ("height_m", "offset_m", "clearance_m")),
            number(item["clearance_f1"]),
        ]
        if action:
            row.append(Interactive(None, action(index)))
        rows.append(row)
    return [Heading("Structures"), Table(header, rows, id="terrain-structures" if action else None)]


def _stretches(stretches: list[Json]) -> Blocks:
    rows = [
        [
            f"{item['file']} (fallback)" if item["fallback"] else item["file"],
            units.figure(item["start_km"], "km"),
            units.figure(item["end_km"], "km"),
        ]
        for item in stretches[:_MOST_STRETCHES]
    ]
    header = ["File", units.label("From", "km"), units.label("To", "km")]
    blocks: Blocks = [Heading("Where the heights came from"), Table(header, rows)]
    if more := len(stretches) - len(rows):
        blocks.append(Paragraph(f"{more} more stretches are in the JSON.", muted=True))
    return blocks


def coordinates_table(result: Json) -> Blocks:
    """Build the table of one or two positions, with a column for each place on each datum."""
    places = [*result["places"], *result.get("transformed", [])]
    count = len(result["places"])
    rows = [
        ["Latitude", *(place["lat_dms"] for place in places)],
        ["Longitude", *(place["lon_dms"] for place in places)],
        ["Latitude (°)", *(number(place["lat"], 7) for place in places)],
        ["Longitude (°)", *(number(place["lon"], 7) for place in places)],
        ["UTM zone", *(place["utm_zone"] or "–" for place in places)],
        ["Easting (m)", *(number(place["easting_m"], 1) for place in places)],
        ["Northing (m)", *(number(place["northing_m"], 1) for place in places)],
    ]
    if count == 2:
        blank = [""] * (len(places) - 2)
        rows.append(
            ["True azimuth (°)", number(result["azimuth_a_deg"], 4), number(result["azimuth_b_deg"], 4), *blank]
        )
        rows.append([units.label("Path length", "km"), units.figure(result["distance_km"], "km", 3), "", *blank])
    header = ["", *(f"{'AB'[i % count]}, {place['datum']}" for i, place in enumerate(places))]
    blocks: Blocks = [Table(header, rows)]
    if result.get("transformation"):
        accuracy = "not stated" if result["accuracy_m"] is None else units.text(result["accuracy_m"], "m", 1)
        blocks.append(Paragraph(f"Transformation: {result['transformation']}. Accuracy: {accuracy}.", muted=True))
    return blocks


def survey_table(result: Json) -> Table:
    """Build the table that compares a measured angle with the profile."""
    rows: list[list[Text]] = [
        ["Latitude, longitude (°)", (number(result["lat"], 6), ", ", number(result["lon"], 6))],
        [units.label("Ground on the profile", "m"), units.figure(result["ground_m"], "m")],
        ["Calculated angle from the zenith (°)", number(result["calculated_zenith_deg"], 4)],
    ]
    if result["difference_m"] is not None:
        rows += [
            ["Measured angle (°)", number(result["measured_zenith_deg"], 4)],
            [units.label("Elevation sighted", "m"), units.figure(result["measured_elevation_m"], "m")],
            [units.label("Above the profile's ground", "m"), units.figure(result["difference_m"], "m")],
        ]
    return Table([f"Survey from A to {units.text(result['distance_km'], 'km', 3)}", ""], rows)
