"""Reflections and ducts in words and tables."""

from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, table, tag, tiles
from hopscope.reports.core.numbers import number
from hopscope.reports.heights.tables import k_text, kilometres, metres
from hopscope.studies.reflections.diversity import NULL_DB
from hopscope.studies.reflections.ducts import DuctResult
from hopscope.studies.reflections.study import Reflection, ReflectionResult


def reflection_heading(result: ReflectionResult) -> Html:
    found = result.reflection
    if found is None:
        if result.plane:
            cause = "Choose another plane."
        elif result.points:
            cause = "Each reflection point is on ground too short, rough or screened to be a mirror."
        else:
            cause = "No even ground that both antennas see sends a ray from one to the other."
        advice = "" if result.plane else " To study a stretch all the same, give it as the plane."
        return tag("p", tag("b", "No specular reflection. "), cause, advice)
    return tiles(
        [
            (f"Signal at {result.receiver}", number(found.signal_db, 1), "dB"),
            ("Reflection point", units.figure(found.distance_km, "km"), units.name("km")),
            ("Reflection loss", number(found.loss_db, 1), "dB"),
            ("Delay", number(found.delay_ns), "ns"),
        ]
    )


def diversity_table(result: ReflectionResult) -> Html:
    """Empty when there is no reflection."""
    plans = result.diversity
    if not plans:
        return Html()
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
    header = [f"Space diversity, K from {' to '.join(map(k_text, result.k_range))}", "At A", "At B"]
    rows = ([label, *cells] for label, cells in lines.items() if cells != ["–", "–"])
    caption = (
        "Signals are relative to free space, where the path clears the plane by 0.6 F1. "
        f"Diversity is proposed where a null is deeper than {-NULL_DB:g} dB."
    )
    return join([table(header, rows), tag("p", caption, class_="muted")])


def reflection_details(result: ReflectionResult, buttons: bool = False) -> dict[str, Html]:
    parts = {}
    if result.reflection and result.plane:
        columns = _geometry(result, result.reflection, result.plane), _losses(result.reflection)
        parts["The plane and the reflected ray"] = tag("div", *columns, class_="columns")
    if result.points:
        header = [units.label("Distance", "km"), units.label("Elevation", "m")]
        header += [units.label("Even from", "km"), units.label("To", "km"), *[""] * buttons]
        rows = []
        for point in result.points:
            use = tag("button", "Use as the plane", data_plane=f"{point.from_km:.4f} {point.to_km:.4f}")
            limits = kilometres(point.from_km), kilometres(point.to_km)
            rows.append([kilometres(point.distance_km), metres(point.elevation_m, 1), *limits, *[use] * buttons])
        parts["Reflection points"] = table(header, rows, 0)
    return parts


def _geometry(result: ReflectionResult, found: Reflection, plane: dict[str, float]) -> Html:
    def stretch(start_km: float, end_km: float) -> str:
        return f"{units.figure(start_km, 'km')} to {units.figure(end_km, 'km')}"

    km, m = units.name("km"), units.name("m")
    rows = [
        [f"Plane ({result.plane_method})", km, stretch(plane["start_km"], plane["end_km"])],
        ["Fresnel zone on it", km, stretch(found.zone_from_km, found.zone_to_km)],
        ["Elevation of the point", m, metres(found.elevation_m)],
        ["A above the plane", m, metres(found.above_plane_a_m)],
        ["B above the plane", m, metres(found.above_plane_b_m)],
        ["Grazing angle", "°", number(found.grazing_deg, 3)],
        ["Path difference", "λ/2", number(found.fresnel_zone)],
        ["Phase on reflection", "°", number(found.phase_deg, 1)],
    ]
    return table([f"At K = {k_text(result.k_factor)}, {result.frequency_mhz:g} MHz", "", ""], rows, 2)


def _losses(found: Reflection) -> Html:
    rows: list[tuple[object, str, float]] = [
        ("Ground", found.ground, found.ground_loss_db),
        ("Roughness", units.text(found.roughness_m, "m"), found.roughness_loss_db),
        ("Divergence", "", found.divergence_loss_db),
        ("Ground cover", "", found.cover_loss_db),
        ("Discrimination at A", f"{number(found.below_a_deg, 3)}°", found.discrimination_a_db),
        ("Discrimination at B", f"{number(found.below_b_deg, 3)}°", found.discrimination_b_db),
        (tag("b", "Reflection loss"), "", found.loss_db),
        ("Tilt's loss on the direct ray", "", found.orientation_loss_db),
    ]
    return table(["Loss", "", "dB"], ([label, cause, number(db)] for label, cause, db in rows), 2)


def duct_heading(result: DuctResult) -> Html:
    def signal(words: str, db: float | None) -> tuple[str, str, str]:
        return (words, "no ray", "") if db is None else (words, number(db, 1), "dB")

    items = [signal(f"Signal at {result.receiver}", result.signal_db)]
    items += [signal("At its diversity", result.diversity_signal_db)] * bool(result.diversity_height_m)
    items.append(("Rays arriving", str(len(result.rays)), ""))
    items += [("Longest delay", number(result.rays[-1].delay_ns), "ns")] if len(result.rays) > 1 else []
    items += [("Trapped within", f"±{number(result.trapping_deg)}", "°")] * (result.trapping_deg > 0)
    return tiles(items)


def duct_tables(result: DuctResult) -> Html:
    air = result.atmosphere if result.gradient_k is None else f"constant K = {k_text(result.gradient_k)}"
    caption = f"Atmosphere: {air}. {result.frequency_mhz:g} MHz. Levels are relative to free space."
    header = [units.label("Ray, with its bounces", "km"), "Launch (°)", "Arrival (°)", "Level (dB)", "Delay (ns)"]
    rows = [
        [
            " and ".join(map(kilometres, ray.bounces_km)) or "direct",
            *(number(ray.launch_deg, 3), number(ray.arrival_deg, 3), number(ray.level_db, 1), number(ray.delay_ns, 3)),
        ]
        for ray in result.rays
    ]
    return join([table(header, rows) if rows else None, tag("p", caption, class_="muted")])
