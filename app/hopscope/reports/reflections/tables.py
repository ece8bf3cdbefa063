"""Reflections and ducts in words and tables."""

from hopscope.reports.core import units
from hopscope.reports.core.blocks import (
    Block,
    Blocks,
    Columns,
    Interactive,
    Paragraph,
    Strong,
    Table,
    Text,
    Tiles,
    titled,
)
from hopscope.reports.core.markup import tag
from hopscope.reports.core.numbers import number
from hopscope.reports.heights.tables import k_figure, kilometres, metres
from hopscope.studies.reflections.diversity import NULL_DB
from hopscope.studies.reflections.ducts import DuctResult
from hopscope.studies.reflections.study import Reflection, ReflectionResult


def reflections_summary(result: ReflectionResult) -> Blocks:
    """Build what `hopscope reflections` prints."""
    return [reflection_headline(result), *titled(reflection_details(result)), *diversity_table(result)]


def ducts_summary(result: DuctResult) -> Blocks:
    """Build what `hopscope ducts` prints."""
    return [duct_headline(result), *duct_tables(result)]


def reflection_headline(result: ReflectionResult) -> Block:
    """Build the reflection's main figures, or a paragraph that says why there is no reflection."""
    found = result.reflection
    if found is None:
        if result.plane:
            cause = "Choose another plane."
        elif result.points:
            cause = "Each reflection point is on ground too short, rough or screened to be a mirror."
        else:
            cause = "No even ground that both antennas see sends a ray from one to the other."
        advice = "" if result.plane else " To study a stretch all the same, give it as the plane."
        return Paragraph((Strong("No specular reflection. "), cause, advice))
    return Tiles(
        [
            (f"Signal at {result.receiver}", number(found.signal_db, 1), "dB"),
            ("Reflection point", units.figure(found.distance_km, "km"), units.name("km")),
            ("Reflection loss", number(found.loss_db, 1), "dB"),
            ("Delay", number(found.delay_ns), "ns"),
        ]
    )


def diversity_table(result: ReflectionResult) -> Blocks:
    """Build the table of space diversity at both ends. The list is empty if there is no reflection."""
    plans = result.diversity
    if not plans:
        return []
    lines = {
        "Worst signal, main antenna alone (dB)": [number(plan.main_worst_db, 1) for plan in plans],
        units.label("Nearest main height on a peak", "m"): [metres(plan.peak_height_m) for plan in plans],
        units.label("Present diversity height", "m"): [metres(plan.present_height_m) for plan in plans],
        "Worst signal with it (dB)": [number(plan.present_worst_db, 1) for plan in plans],
        units.label("Proposed diversity height", "m"): [metres(plan.height_m) for plan in plans],
        units.label("Its spacing", "m"): [metres(plan.spacing_m) for plan in plans],
        "Worst signal with that (dB)": [number(plan.worst_db, 1) for plan in plans],
        "Its own signal at the link's K (dB)": [number(plan.median_db, 1) for plan in plans],
    }
    header = [f"Space diversity, K from {' to '.join(map(k_figure, result.k_range))}", "At A", "At B"]
    rows = ([label, *cells] for label, cells in lines.items() if any(cell.value is not None for cell in cells))
    caption = (
        "Signals are relative to free space, where the path clears the plane by 0.6 F1. "
        f"Diversity is proposed where a null is deeper than {-NULL_DB:g} dB."
    )
    return [Table(header, rows), Paragraph(caption, muted=True)]


def reflection_details(result: ReflectionResult, buttons: bool = False) -> dict[str, Blocks]:
    """Build the tables of the plane and the reflection points, by their titles. `buttons` are for the page."""
    parts: dict[str, Blocks] = {}
    if result.reflection and result.plane:
        geometry = _geometry(result, result.reflection, result.plane)
        parts["The plane and the reflected ray"] = [Columns([geometry], [_losses(result.reflection)])]
    if result.points:
        parts["Reflection points"] = [_points(result, buttons)]
    return parts


def _points(result: ReflectionResult, buttons: bool) -> Table:
    header = [
        units.label("Distance", "km"),
        units.label("Elevation", "m"),
        units.label("Even from", "km"),
        units.label("To", "km"),
    ]
    if buttons:
        header.append("")
    rows = []
    for point in result.points:
        row: list[Text] = [
            kilometres(point.distance_km),
            metres(point.elevation_m, 1),
            kilometres(point.from_km),
            kilometres(point.to_km),
        ]
        if buttons:
            button = tag("button", "Use as the plane", data_plane=f"{point.from_km:.4f} {point.to_km:.4f}")
            row.append(Interactive(None, button))
        rows.append(row)
    return Table(header, rows, text_columns=0)


def _geometry(result: ReflectionResult, found: Reflection, plane: dict[str, float]) -> Table:
    def stretch(start_km: float, end_km: float) -> Text:
        return units.figure(start_km, "km"), " to ", units.figure(end_km, "km")

    km, m = units.name("km"), units.name("m")
    rows: list[list[Text]] = [
        [f"Plane ({result.plane_method})", km, stretch(plane["start_km"], plane["end_km"])],
        ["Fresnel zone on it", km, stretch(found.zone_from_km, found.zone_to_km)],
        ["Elevation of the point", m, metres(found.elevation_m)],
        ["A above the plane", m, metres(found.above_plane_a_m)],
        ["B above the plane", m, metres(found.above_plane_b_m)],
        ["Grazing angle", "°", number(found.grazing_deg, 3)],
        ["Path difference", "λ/2", number(found.fresnel_zone)],
        ["Phase on reflection", "°", number(found.phase_deg, 1)],
    ]
    return Table([f"At K = {k_figure(result.k_factor)}, {result.frequency_mhz:g} MHz", "", ""], rows, text_columns=2)


def _losses(found: Reflection) -> Table:
    rows: list[tuple[Text, Text, float]] = [
        ("Ground", found.ground, found.ground_loss_db),
        ("Roughness", units.text(found.roughness_m, "m"), found.roughness_loss_db),
        ("Divergence", "", found.divergence_loss_db),
        ("Ground cover", "", found.cover_loss_db),
        ("Discrimination at A", units.text(found.below_a_deg, "°", 3), found.discrimination_a_db),
        ("Discrimination at B", units.text(found.below_b_deg, "°", 3), found.discrimination_b_db),
        (Strong("Reflection loss"), "", found.loss_db),
        ("Tilt's loss on the direct ray", "", found.orientation_loss_db),
    ]
    return Table(["Loss", "", "dB"], ([label, cause, number(db)] for label, cause, db in rows), text_columns=2)


def duct_headline(result: DuctResult) -> Tiles:
    """Build the main figures of a ray trace."""

    def signal(words: str, db: float | None) -> tuple[str, Text, str]:
        return (words, "no ray", "") if db is None else (words, number(db, 1), "dB")

    items = [signal(f"Signal at {result.receiver}", result.signal_db)]
    if result.diversity_height_m:
        items.append(signal("At its diversity", result.diversity_signal_db))
    items.append(("Rays arriving", number(len(result.rays), 0), ""))
    if len(result.rays) > 1:
        items.append(("Longest delay", number(result.rays[-1].delay_ns), "ns"))
    if result.trapping_deg > 0:
        items.append(("Trapped within", number(result.trapping_deg).between(before="±"), "°"))
    return Tiles(items)


def duct_tables(result: DuctResult) -> Blocks:
    """Build the table of the rays that arrive, with its caption."""
    air = result.atmosphere if result.gradient_k is None else f"constant K = {k_figure(result.gradient_k)}"
    caption = f"Atmosphere: {air}. {result.frequency_mhz:g} MHz. Levels are relative to free space."
    header = [units.label("Ray, with its bounces", "km"), "Launch (°)", "Arrival (°)", "Level (dB)", "Delay (ns)"]
    rows = [
        [
            _bounces(ray.bounces_km),
            number(ray.launch_deg, 3),
            number(ray.arrival_deg, 3),
            number(ray.level_db, 1),
            number(ray.delay_ns, 3),
        ]
        for ray in result.rays
    ]
    blocks: Blocks = [Table(header, rows)] if rows else []
    return [*blocks, Paragraph(caption, muted=True)]


def _bounces(bounces_km: list[float]) -> Text:
    if len(bounces_km) == 1:
        return kilometres(bounces_km[0])
    return " and ".join(map(kilometres, bounces_km)) or "direct"
