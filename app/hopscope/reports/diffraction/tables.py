"""A diffraction study as text and tables."""

from hopscope.project.options.diffraction import METHOD_TITLES
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import number
from hopscope.studies.diffraction.horizon import ItmTable, OverHorizon
from hopscope.studies.diffraction.study import DiffractionResult
from hopscope.studies.diffraction.sweep import DiffractionSweep

SWEEP_TITLES = {
    "k": "Earth radius factor K",
    "height-a": "Antenna height at A",
    "height-b": "Antenna height at B",
    "frequency": "Frequency",
    "distance": "Distance of the far antenna from A",
}


def heading(result: DiffractionResult) -> Html:
    figures = tiles(
        [
            ("Diffraction", number(result.diffraction_loss_db, 1), "dB"),
            ("Trees, buildings", number(result.tree_building_loss_db, 1), "dB"),
            ("Troposcatter", number(result.scatter_loss_db, 1), "dB"),
            ("Total path loss", number(result.total_loss_db, 1), "dB"),
        ]
    )
    span = f"{units.figure(result.start_km, 'km', 3)} to {units.text(result.end_km, 'km', 3)}"
    model = "does not apply" if result.chosen.loss_db is None else result.model
    words = (
        f"{METHOD_TITLES[result.method]}: {model}. {'The whole path' if result.whole_path else f'The segment {span}'} "
        f"is {'obstructed' if result.obstructed else 'line of sight'} at K = {result.k_factor:.3g}; its least "
        f"clearance is {number(result.min_clearance_f1)} F1, at {units.text(result.critical_distance_km, 'km', 3)}. "
        f"{result.frequency_mhz:g} MHz, {result.polarization}."
    )
    return join([figures, tag("p", words)])


def details(result: DiffractionResult) -> Html:
    horizon = _horizon(result.over_horizon) if result.over_horizon else None
    return join([notes(result.warnings), _methods(result), _budget(result), horizon, _itm(result.itm)])


def sweep_table(sweep: DiffractionSweep) -> Html:
    header = ("Model", units.label(SWEEP_TITLES[sweep.against], sweep.unit), "Loss (dB)", "Troposcatter (dB)")
    rows = (
        (
            "does not apply" if point.loss_db is None else point.model,
            units.figure(point.value, sweep.unit, 3 if sweep.against in ("k", "distance") else 1),
            *map(number, (point.loss_db, point.scatter_loss_db, point.combined_loss_db)),
        )
        for point in sweep.points
    )
    return table((*header, "Combined (dB)"), rows)


def _methods(result: DiffractionResult) -> Html:
    covered = any(item.tree_building_loss_db for item in result.methods)
    footnote_marks: dict[str, int] = {}
    rows = []
    for item in result.methods:
        title = METHOD_TITLES[item.method]
        name = tag("b", title) if item.method == result.method else title
        marks = ", ".join(str(footnote_marks.setdefault(text, len(footnote_marks) + 1)) for text in item.warnings)
        model = item.model.capitalize() if item.loss_db is None else item.model.removeprefix(title).lstrip(", ")
        parts = (item.diffraction_loss_db, item.tree_building_loss_db) * covered
        rows.append((name, model, marks, *(number(value, 1) for value in (*parts, item.loss_db))))
    header = ("Method", "Model", "Notes", *("Ground (dB)", "Trees, buildings (dB)") * covered, "Loss (dB)")
    said = (
        "The three selections follow the Pathloss manual's description; they are not the programs of those names. "
        "The link budget uses delta-Bullington."
    )
    footnotes = " ".join(f"({mark}) {text}" for text, mark in footnote_marks.items())
    return join(
        [
            tag("h3", "All methods, relative to free space"),
            table(header, rows, 3, id="diffraction-methods"),
            tag("p", footnotes, class_="muted") if footnotes else None,
            tag("p", said, class_="muted"),
        ]
    )


def _budget(result: DiffractionResult) -> Html:
    rows: list[tuple[object, ...]] = [
        (
            step.name,
            "" if step.distance_km is None else units.figure(step.distance_km, "km", 3),
            "" if step.clearance_f1 is None else number(step.clearance_f1),
            "" if step.radius_km is None else units.figure(step.radius_km, "km"),
            number(step.loss_db),
        )
        for step in result.chosen.steps
    ]
    scatter = f"Troposcatter (none: {result.no_scatter_because})" if result.no_scatter_because else "Troposcatter"
    totals = (
        (tag("b", "Diffraction"), result.diffraction_loss_db),
        ("Trees and buildings", result.tree_building_loss_db),
        (scatter, result.scatter_loss_db),
        (tag("b", "Combined"), result.combined_loss_db),
        ("Free space", result.free_space_loss_db),
        ("Gases", result.gas_loss_db),
        ("Clutter at the antennas", result.clutter_loss_db),
        (tag("b", "Total path loss"), result.total_loss_db),
    )
    rows += [(name, "", "", "", number(loss_db)) for name, loss_db in totals]
    header = ("Term", units.label("At", "km"), "Clearance (F1)", units.label("Radius", "km"), "Loss (dB)")
    return join([tag("h3", f"Terms: {METHOD_TITLES[result.method]}"), table(header, rows, id="diffraction-terms")])


def _horizon(found: OverHorizon) -> Html:
    words = (
        f"The path is blocked by {found.obstacles} obstacle{'s' * (found.obstacles > 1)}: "
        f"{'; '.join(found.characteristics)}. Angular distance {number(found.angular_distance_mrad)} mrad, effective "
        f"distance {units.text(found.effective_distance_km, 'km', 1)}, surface refractivity "
        f"{found.surface_refractivity:.0f} N. In the {found.climate.replace('-', ' ')} climate the median loss is "
        f"{number(found.median_loss_db)} dB over free space, and {number(found.total_median_loss_db)} dB in all."
    )
    ends = [
        (
            units.label("Distance to the horizon", "km"),
            *(units.figure(km, "km", 3) for km in found.horizon_distances_km),
        ),
        ("Elevation of the horizon (mrad)", *map(number, found.horizon_angles_mrad)),
        (units.label("Effective height", "m"), *(units.figure(m, "m", 1) for m in found.effective_heights_m)),
    ]
    header = ("Time (%)", *(f"{kind} loss, {pct} % (dB)" for kind in ("Minimum", "Maximum") for pct in (50, 95)))
    rows = (
        (f"{q.time_pct:g}", *map(number, (q.minimum_50_db, q.minimum_95_db, q.maximum_50_db, q.maximum_95_db)))
        for q in found.quantiles
    )
    reading = (
        "Relative to free space, at 50 and 95 % confidence. For the given share of time the loss is above the minimum "
        "(use it for interference) and below the maximum (use it for a wanted signal)."
    )
    return join(
        [
            tag("h3", "Over the horizon"),
            tag("p", words),
            table(("End", "A side", "B side"), ends),
            table(header, rows, id="diffraction-time"),
            tag("p", reading, class_="muted"),
        ]
    )


def _itm(found: ItmTable) -> Html:
    title = tag("h3", "Longley-Rice (ITM 1.2.2), point to point")
    if not found.quantiles:
        return join([title, tag("p", *found.warnings, class_="muted")])
    rows = (
        ("50 % confidence (dB)", *(number(q.loss_50_db, 1) for q in found.quantiles)),
        ("95 % confidence (dB)", *(number(q.loss_95_db, 1) for q in found.quantiles)),
    )
    header = ("Not exceeded for", *(f"{q.time_pct:g} %" for q in found.quantiles))
    words = f"Basic transmission loss over the bare ground, without gases, with K from N0. Mode: {found.mode}."
    return join(
        [title, table(header, rows, id="diffraction-itm"), tag("p", " ".join([words, *found.warnings]), class_="muted")]
    )
