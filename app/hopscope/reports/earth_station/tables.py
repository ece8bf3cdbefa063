"""An earth station in words and tables."""

from collections.abc import Sequence

from hopscope.geo.text import format_position
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, table, tag, tiles
from hopscope.reports.core.numbers import number
from hopscope.reports.core.prose import with_chosen_units
from hopscope.studies.earth_station.records import Check, Contours, EarthResult, Neighbour, SpaceCase

_TABLE_EVERY = 5
_MOST_NAMES = 12
_MARKS = {None: "", "least": "≤ ", "most": "≥ "}


def look_summary(result: EarthResult) -> Html:
    first = result.look[0]
    place = (
        f"{format_position(result.lat, result.lon)}, antenna {units.text(result.altitude_m, 'm', 0)} above sea level."
    )
    if len(result.look) > 1:
        header = ["Arc end (°)", "Azimuth (°)", "Elevation (°)", "Horizon (°)", "Skew (°)", units.label("Range", "km")]
        names = "satellite_lon", "azimuth_deg", "elevation_deg", "horizon_deg", "skew_deg"
        rows = ([*(number(look[name]) for name in names), _km(look["range_km"], 0)] for look in result.look)
        return join([tag("p", place, class_="muted"), table(header, rows, 0)])
    figures = [
        ("Azimuth (true)", number(first["azimuth_deg"]), "°"),
        ("Elevation", number(first["elevation_deg"]), "°"),
        ("Skew", number(first["skew_deg"], 1), "°"),
        ("Range", _km(first["range_km"], 0), units.name("km")),
    ]
    return join([tiles(figures), tag("p", place, class_="muted")])


def method_note(result: EarthResult) -> Html:
    words = (
        f"Modes 1 and 2 follow {result.method}. They are for planning, not for filing. Equations: {result.equations}."
    )
    return tag("p", words, class_="muted")


def contour_table(result: EarthResult) -> Html:
    if not result.contours:
        return Html()
    columns = [_contour_facts(one) for one in result.contours]
    header = ["Earth station", *(f"{one.direction.capitalize()}, {one.frequency_mhz:g} MHz" for one in result.contours)]
    return table(header, ([label, *(column[label] for column in columns)] for label in columns[0]))


def _contour_facts(one: Contours) -> dict[str, str]:
    rain, terrain = one.mode_2, "not drawn"
    if one.terrain:
        cut = sum(one.terrain.cut_short)
        terrain = _km_span(one.terrain.distance_km) + (
            f", {cut} of {len(one.terrain.cut_short)} cut short" if cut else ""
        )
    limits = {limit for limit in one.mode_1_limit if limit}
    return {
        units.label("Mode 1, ducting", "km"): _km_span(one.mode_1_km) + _limited(limits),
        units.label("Mode 2, rain scatter", "km"): _km_span(rain.distance_km)
        + _limited({rain.limit} if rain.limit else set()),
        units.label("Terrain contour, P.452", "km"): terrain,
        "Gain toward the horizon (dBi)": _span(one.horizon_gain_dbi),
        "Required loss, mode 1 (dB)": _span(one.required_loss_db),
        "Required loss, mode 2 (dB)": number(rain.required_loss_db, 1),
    }


def _limited(limits: set[str]) -> str:
    return f" (at {'both limits' if len(limits) > 1 else 'the limit'})" if limits else ""


def criteria_table(result: EarthResult) -> Html:
    def facts(one: Contours) -> dict[str, str]:
        rule, rain = one.criterion, one.mode_2
        return {
            "Protected": "this earth station" if one.direction == "receiving" else "a terrestrial station",
            "Noise temperature (K)": number(rule.noise_k, 0),
            "Reference bandwidth (MHz)": f"{rule.reference_mhz:g}",
            "J, M and W (dB)": ", ".join(number(db, 1) for db in (rule.j_db, rule.m_db, rule.w_db)),
            "Time percentage p = p0/n (%)": f"{rule.time_pct:.4g}",
            "Permissible for p (dBW)": number(rule.permissible_dbw, 1),
            "Permissible for 20 % (dBW)": number(rule.long_term_dbw, 1),
            "Interferer's power in that bandwidth (dBW)": number(one.power_dbw, 1),
            "Earth station's peak gain (dBi)": number(one.peak_gain_dbi, 1),
            "Terrestrial gain (dBi)": number(one.terrestrial_gain_dbi, 1),
            units.label("Rain rate for p", "mm/h"): units.figure(rain.rain_rate_mm_h, "mm/h", 1),
            units.label("Rain circle's radius", "km"): _km(rain.radius_km),
            units.label("Its centre's offset", "km"): f"{_km(rain.offset_km)} toward {rain.offset_azimuth_deg:.0f}°",
        }

    columns = [facts(one) for one in result.contours]
    header = ["Earth station", *(one.direction.capitalize() for one in result.contours)]
    return table(header, ([label, *(column[label] for column in columns)] for label in columns[0]))


def azimuth_table(result: EarthResult, one: Contours | None) -> Html:
    horizon = result.horizon
    header = ["Azimuth (°)", "Horizon (°)", units.label("Terrain known", "km"), "Off axis (°)"]
    if one:
        header += ["Gain (dBi)", "Shielding (dB)", "Required loss (dB)"]
        header += [units.label(name, "km") for name in ("Mode 1", "Mode 2", "P.452")]

    def row(at: int) -> list[str]:
        cells = [str(at), number(horizon["elevation_deg"][at]), _km(horizon["terrain_km"][at], 0)]
        cells.append(number(horizon["off_axis_deg"][at], 1))
        if one is None:
            return cells
        cells += [number(values[at], 1) for values in (one.horizon_gain_dbi, one.shielding_db, one.required_loss_db)]
        cells += [_MARKS[one.mode_1_limit[at]] + _km(one.mode_1_km[at]), _km(one.mode_2.distance_km[at])]
        if one.terrain is None:
            return [*cells, "–"]
        ray = one.terrain.azimuth_deg.index(at)
        return [*cells, "> " * one.terrain.cut_short[ray] + _km(one.terrain.distance_km[ray])]

    key = one and tag("p", "≤ and ≥: set by the least or the most distance. >: cut short.", class_="muted")
    return join([table(header, map(row, range(0, len(horizon["azimuth_deg"]), _TABLE_EVERY)), 0), key])


def neighbour_table(result: EarthResult, direction: str | None = None, most: int | None = None) -> Html:
    near = [one for one in result.neighbours if direction in (None, one.direction)]
    if not near and not result.stations_outside:
        return tag("p", "Add a link table to study the stations inside the contour.", class_="muted")
    bad = sum(one.verdict == "interferes" for one in near)
    words = f"{len(near):,} inside; {bad:,} exceed{'s' * (bad == 1)} the permissible level."
    words += f" {result.stations_outside:,} lie outside every contour." * bool(result.stations_outside)
    words += f" The first {most} are shown; the report has all." * bool(most and len(near) > most)
    header = ["Station", "Verdict", "Path", "MHz", units.name("km"), "Gains (dBi)", "Loss (dB)"]
    header += ["Margin at p (dB)", "At 20 % (dB)", "In rain (dB)"]
    key = "Gains are the earth station's, then the other's. Off channel: margins as if the channel were shared."
    rows = table(header, map(_neighbour_row, near[:most]), 3) if near else None
    return join([tag("p", words), rows, rows and tag("p", key + " ×: the beams cross.", class_="muted")])


def _neighbour_row(one: Neighbour) -> list[object]:
    kind = {"interferes": "fail", "clear": "pass"}.get(one.verdict, "")
    cells: list[object] = [one.station, tag("span", one.verdict, class_=f"badge {kind}")]
    place = [f"{one.frequency_mhz:g}", _km(one.distance_km)]
    if (found := one.coupling) is None:
        return [*cells, "", *place, *[""] * 5]
    path = {True: "visible", False: "hidden", None: found.method}[found.line_of_sight]
    rule, gains = found.criterion, f"{number(found.earth_gain_dbi, 0)}, {number(found.terrestrial_gain_dbi, 0)}"
    limits_dbw = rule.permissible_dbw, rule.long_term_dbw, rule.permissible_dbw
    levels = zip(limits_dbw, (found.short_term_dbw, found.long_term_dbw, found.rain_dbw), strict=True)
    margins = [number(None if level is None else most - level, 1) for most, level in levels]
    margins[2] = "× " * found.beams_cross + margins[2]
    return [*cells, path, *place, gains, number(found.basic_loss_db, 1), *margins]


def space_table(result: EarthResult, most: int | None = None) -> Html:
    if not result.space:
        return tag("p", "Give the satellite's EIRP and another satellite's longitude to get C/I.", class_="muted")

    def row(case: SpaceCase) -> list[str]:
        angles = case.off_axis_deg, case.faraday_deg
        levels = case.interfering.mismatch_db, case.wanted.level_dbw, case.interfering.level_dbw
        ratios = case.ci_db, case.faded_ci_db, case.enhanced_ci_db
        return [case.source, case.victim, *(number(value, 1) for value in (*angles, *levels, *ratios))]

    header = ["From", "Into", "Off axis (°)", "Faraday (°)", "Mismatch (dB)", "C (dBW)", "I (dBW)", "C/I (dB)"]
    header += ["C faded (dB)", "I enhanced (dB)"]
    key = "The last two columns are C/I while the wanted signal fades in rain, and while the interference is enhanced."
    return join([table(header, map(row, result.space[:most]), 2), tag("p", key, class_="muted")])


def siting_table(result: EarthResult) -> Html:
    def row(check: Check) -> list[object]:
        words, kind = {True: ("met", "pass"), False: ("not met", "fail"), None: ("not checked", "")}[check.passed]
        more = len(check.stations) - _MOST_NAMES
        names = ", ".join(check.stations[:_MOST_NAMES]) + (f" and {more} more" if more > 0 else "")
        found = names if check.value is None else f"{number(check.value, 1)}°"
        return [with_chosen_units(check.check), tag("span", words, class_=f"badge {kind}"), found]

    return table(["Precaution", "Verdict", "Found"], map(row, result.siting), 3)


def earth_tables(result: EarthResult) -> dict[str, Html]:
    """By title."""
    parts = {"Coordination contours": join([contour_table(result), method_note(result)])} if result.contours else {}
    if result.contours:
        parts["Permissible interference"] = criteria_table(result)
    for one in result.contours:
        parts[f"Stations inside the contour, {one.direction}"] = neighbour_table(result, one.direction)
    return parts | {"Space and surface C/I": space_table(result), "Siting": siting_table(result)}


def _km(value_km: float, decimals: int = 1) -> str:
    return units.figure(value_km, "km", decimals)


def _span(values: Sequence[float], decimals: int = 1) -> str:
    return " to ".join(dict.fromkeys(number(value, decimals) for value in (min(values), max(values))))


def _km_span(values_km: Sequence[float]) -> str:
    return _span([units.shown(km, "km") for km in values_km], int(max(values_km) < 100))
