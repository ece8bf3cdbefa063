"""Terrain data, coordinates and survey angles as HTML. No numpy: the page imports this."""

from collections.abc import Callable
from typing import Any

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import number

Result = dict[str, Any]
_MOST_STRETCHES = 40


def terrain_tables(result: Result, action: Callable[[int], Html] | None = None) -> Html:
    """`action` gives a control for the structure of that number."""
    figures = tiles(
        [
            ("Length", units.figure(result["distance_km"], "km", 3), units.name("km")),
            ("Ground at A", units.figure(result["ground_a_m"], "m", 1), units.name("m")),
            ("Ground at B", units.figure(result["ground_b_m"], "m", 1), units.name("m")),
            ("Points", f"{result['point_count']:,}", ""),
        ]
    )
    parts = [figures, notes(result["warnings"]), _structures(result["structures"], action)]
    return join([*parts, _stretches(result["stretches"]), tag("h3", "Coordinates"), coordinates_table(result)])


def _structures(structures: list[Result], action: Callable[[int], Html] | None) -> Html:
    if not structures:
        return Html()
    rows = [
        [
            f"{i}. {item['kind'].capitalize()} {item['description']}".strip(),
            " to ".join(units.figure(km, "km", 3) for km in (item["distance_km"], item["end_km"]) if km is not None),
            *(units.figure(item[name], "m", 1) for name in ("height_m", "offset_m", "clearance_m")),
            number(item["clearance_f1"]),
            *([action(i)] if action else []),
        ]
        for i, item in enumerate(structures, 1)
    ]
    lengths = (units.label(words, "m") for words in ("Height", "Off path", "Clearance"))
    header = ["Structure", units.label("At", "km"), *lengths, "F1", *[""] * bool(action)]
    return join([tag("h3", "Structures"), table(header, rows, id=action and "terrain-structures")])


def _stretches(stretches: list[Result]) -> Html:
    rows = [
        [
            item["file"] + " (fallback)" * item["fallback"],
            *(units.figure(item[end], "km") for end in ("start_km", "end_km")),
        ]
        for item in stretches[:_MOST_STRETCHES]
    ]
    more = len(stretches) - len(rows)
    return join(
        [
            tag("h3", "Where the heights came from"),
            table(["File", units.label("From", "km"), units.label("To", "km")], rows),
            tag("p", f"{more} more stretches are in the JSON.", class_="muted") if more else None,
        ]
    )


def coordinates_table(result: Result) -> Html:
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
        rows.append(["True azimuth (°)", *(number(result[f"azimuth_{end}_deg"], 4) for end in "ab"), *blank])
        rows.append([units.label("Path length", "km"), units.figure(result["distance_km"], "km", 3), "", *blank])
    header = ["", *(f"{'AB'[i % count]}, {place['datum']}" for i, place in enumerate(places))]
    method = None
    if result.get("transformation"):
        accuracy = "not stated" if result["accuracy_m"] is None else units.text(result["accuracy_m"], "m", 1)
        method = tag("p", f"Transformation: {result['transformation']}. Accuracy: {accuracy}.", class_="muted")
    return join([table(header, rows), method])


def survey_table(result: Result) -> Html:
    rows = [
        ["Latitude, longitude (°)", f"{number(result['lat'], 6)}, {number(result['lon'], 6)}"],
        [units.label("Ground on the profile", "m"), units.figure(result["ground_m"], "m")],
        ["Calculated angle from the zenith (°)", number(result["calculated_zenith_deg"], 4)],
    ]
    if result["difference_m"] is not None:
        rows += [
            ["Measured angle (°)", number(result["measured_zenith_deg"], 4)],
            [units.label("Elevation sighted", "m"), units.figure(result["measured_elevation_m"], "m")],
            [units.label("Above the profile's ground", "m"), units.figure(result["difference_m"], "m")],
        ]
    return table([f"Survey from A to {units.text(result['distance_km'], 'km', 3)}", ""], rows)
