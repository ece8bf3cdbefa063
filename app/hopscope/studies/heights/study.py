"""The antenna-height study: it judges a link's heights, and finds the lowest that meet its criteria."""

import math
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.models.clearance.antenna_heights import Criterion, Pair
from hopscope.models.clearance.ray import EARTH_RADIUS_KM, elevation_angle_deg
from hopscope.notes import NoteKind
from hopscope.phrases import phrase
from hopscope.project.field import ENDS, assumption
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import FIELDS, Link
from hopscope.project.options.heights import HeightOptions
from hopscope.studies.diffraction.link_loss import budget_losses_db
from hopscope.studies.heights.path import ClearancePath
from hopscope.studies.heights.records import Heights, HeightsResult, Orientation, TradeOff
from hopscope.studies.heights.rules import Rules
from hopscope.studies.link.analysis import analyse_link
from hopscope.studies.link.checks.criteria import link_criteria
from hopscope.studies.profile.terrain_data import terrain_data_of
from hopscope.terrain.mosaic import Terrain

_MOST_TRADE_ROWS = 2000
_BUDGET = ("tx_power_dbm", "rx_threshold_dbm", "gain_a_dbi", "gain_b_dbi")
NO_FADE_MARGIN = NoteKind(
    "fade-margin-not-compared", "The loss at minimum K is not compared with the fade margin, because {cause}."
)
TOWERS_TOO_LOW = NoteKind(
    "towers-too-low", "No heights on these towers meet the criteria. The optimum shown ignores the towers."
)
ABOVE_TOWER = NoteKind("heights-above-tower", "An antenna at {end} is above the top of its tower.")
LOSS_AT_MINIMUM_K = NoteKind(
    "loss-at-minimum-k",
    "At minimum K the {heights} heights lose {loss:.1f dB}, more than half of the {margin:.1f dB} fade margin "
    "before diffraction. "
    "Raise the antennas, or add a second criterion.",
)
STRICTER_THAN_LINK = NoteKind(
    "criteria-not-the-links",
    "The heights meet the link's own criteria, which its verdict uses, but not the stricter ones of this study. "
    "To make the verdict use those, enter them in the link's columns.",
)
STRUCTURE_BESIDE = NoteKind(
    "structure-beside-path", "A structure beside the path is nearer than the criterion. The optimum leaves it out."
)


def antenna_heights(
    link: Link, terrain: Terrain, options: HeightOptions | None = None, library: Library = NO_FILES
) -> HeightsResult:
    """Find the lowest antenna heights that meet a link's clearance criteria.

    Returns a `HeightsResult`: `present` judges the link's own heights, `optimum` gives the lowest pair, and `trade_off`
    gives the height at B against the height at A. Heights are in metres above ground, rounded up to the centimetre.
    Raises `MissingTerrainError` if the path leaves the terrain, and `InputError` if the link or an option cannot be
    used.

    The method is that of the Pathloss 5 manual. See docs/antenna-heights.md.
    """
    options = options or HeightOptions()
    path = ClearancePath(link, terrain, library, options.hop)
    link = path.link
    a_m, b_m = path.heights_m
    low_k = path.minimum_k(options.minimum_k)
    main = _main_rules(path, options, low_k)
    first = Criterion(options.diversity_k or path.k_factor, options.diversity_f1, options.diversity_fixed_m)
    second = _second_criterion(
        options.diversity_second_k, options.diversity_second_f1, options.diversity_second_fixed_m
    )
    diversity = Rules(path, [first, *second], options.diversity_min_clearance_m)

    towers_m = link.tower_a_m or math.inf, link.tower_b_m or math.inf
    lowest_m = min(options.min_height_a_m, towers_m[0]), min(options.min_height_b_m, towers_m[1])
    within = main.hurdles.optimum_m(lowest_m, towers_m)
    best_m = within or main.hurdles.optimum_m(lowest_m)
    assert best_m
    limits_m = towers_m if within else (math.inf, math.inf)
    best_m = min(_round_up(best_m[0]), limits_m[0]), min(_round_up(best_m[1]), limits_m[1])
    present, optimum = _judge(main, path.heights_m, low_k), _judge(main, best_m, low_k)
    pair_a = (link.diversity_height_a_m, b_m) if link.diversity_height_a_m else None
    pair_b = (a_m, link.diversity_height_b_m) if link.diversity_height_b_m else None

    margin_db = _fade_margin_db(path, terrain, library)
    _warn(path, within is not None, {"present": present, "optimum": optimum}, margin_db)
    return HeightsResult(
        link=link.link,
        distance_km=path.length_km,
        frequency_mhz=path.lowest_mhz,
        k_factor=path.k_factor,
        minimum_k=low_k,
        criteria={"main": [c._asdict() for c in main.criteria], "diversity": [c._asdict() for c in diversity.criteria]},
        min_clearance_m={"main": main.minimum_m, "diversity": diversity.minimum_m},
        tower_a_m=link.tower_a_m,
        tower_b_m=link.tower_b_m,
        present=present,
        optimum=optimum,
        within_towers=within is not None,
        least_height_m={
            "a": _round_up(max(main.hurdles.least_a_m(b_m), lowest_m[0])),
            "b": _round_up(max(main.hurdles.least_b_m(a_m), lowest_m[1])),
        },
        diversity={
            end: {
                "least_height_m": _round_up(max(least_m(path.heights_m[1 - index]), lowest_m[index])),
                "least_height_at_optimum_m": _round_up(max(least_m(best_m[1 - index]), lowest_m[index])),
            }
            for index, (end, least_m) in enumerate(
                (("a", diversity.hurdles.least_a_m), ("b", diversity.hurdles.least_b_m))
            )
        },
        diversity_a=_judge(diversity, pair_a, low_k) if pair_a else None,
        diversity_b=_judge(diversity, pair_b, low_k) if pair_b else None,
        fade_margin_db=margin_db,
        trade_off=_trade_off(main, diversity, options, lowest_m, best_m),
        clearance=main.report(path.heights_m, options.tolerance_m),
        diversity_a_clearance=diversity.report(pair_a, options.tolerance_m) if pair_a else [],
        diversity_b_clearance=diversity.report(pair_b, options.tolerance_m) if pair_b else [],
        off_path=_off_path(path),
        orientation=_orientation(path, low_k),
        notes=path.all_notes(),
        _rules=main,
        _lowest_m=lowest_m,
    )


def _main_rules(path: ClearancePath, options: HeightOptions, low_k: float) -> Rules:
    """Give the link's own criteria, with those of the options in their place, and warn if the two judge differently."""
    inputs = path.inputs
    first, own_second, _ = link_criteria(inputs, path.k_factor, low_k)
    second = [own_second] if own_second else []
    least_m = inputs.given("least_clearance_m")
    own = Rules(path, [first, *second], least_m or 0.0)
    if least_m is None or options.min_clearance_m != HeightOptions.min_clearance_m:
        least_m = options.min_clearance_m
    second = _second_criterion(options.second_k, options.second_f1, options.second_fixed_m) or second
    rules = Rules(path, [first._replace(fixed_m=options.fixed_m or first.fixed_m), *second], least_m)
    if rules.hurdles.excess_m(*path.heights_m).min() < -1e-6 < own.hurdles.excess_m(*path.heights_m).min():
        path.notes.append(STRICTER_THAN_LINK())
    return rules


def _second_criterion(k: float | None, f1: float | None, fixed_m: float) -> list[Criterion]:
    return [] if k is None or f1 is None else [Criterion(k, f1, fixed_m)]


def _round_up(height_m: float) -> float:
    """Round a height up to the centimetre."""
    return math.ceil(height_m * 100 - 1e-9) / 100


def _judge(rules: Rules, heights_m: Pair, low_k: float) -> Heights:
    path = rules.path
    excess_m = rules.hurdles.excess_m(*heights_m)
    antennas_m = path.antennas_m(heights_m)
    k_factors = path.k_factor, low_k
    # The polarisation matters too little here to be listed as assumed.
    inputs = Inputs(path.link)
    usual_db, low_db = budget_losses_db(inputs, path.profile, antennas_m, k_factors, path.lowest_mhz, path.notes)
    least_m = float(excess_m.min())
    at_km = float(rules.near_km[excess_m.argmin()])
    met_f1, met_km, met_k = rules.met(heights_m)
    return Heights(
        height_a_m=heights_m[0],
        height_b_m=heights_m[1],
        meets=least_m > -1e-6,
        excess_m=least_m,
        critical_distance_km=at_km,
        met_f1=met_f1,
        met_f1_distance_km=met_km,
        met_k=met_k,
        loss_db=usual_db,
        loss_at_minimum_k_db=low_db,
    )


def _fade_margin_db(path: ClearancePath, terrain: Terrain, library: Library) -> float | None:
    try:
        budget = analyse_link(path.whole, terrain, library)
    except InputError as error:
        path.notes.append(NO_FADE_MARGIN(cause=error.message))
        return None
    path.notes += [assumption(FIELDS[name], value) for name, value in budget.assumed.items() if name in _BUDGET]
    return min(way.fade_margin_db + way.diffraction_loss_db for way in (budget.a_to_b, budget.b_to_a))


def _warn(path: ClearancePath, within_towers: bool, pairs: dict[str, Heights], margin_db: float | None) -> None:
    if not within_towers:
        path.notes.append(TOWERS_TOO_LOW())
    for end, height_m in zip(ENDS, path.heights_m, strict=True):
        site = path.link.end(end)
        if max(height_m, site.diversity_height_m or 0) > (site.tower_m or math.inf):
            path.notes.append(ABOVE_TOWER(end=end.upper()))
    for name, pair in pairs.items():
        if margin_db is not None and pair.loss_at_minimum_k_db > max(margin_db, 0) / 2:
            path.notes.append(LOSS_AT_MINIMUM_K(heights=name, loss=pair.loss_at_minimum_k_db, margin=margin_db))


def _off_path(path: ClearancePath) -> list[dict[str, Any]]:
    if all(item.offset_m is None for item in path.profile.structures):
        return []
    data = terrain_data_of(path.link, path.profile)
    beside = [item for item in data.structures if item["offset_m"] and item["clearance_f1"] is not None]
    if any(item["clearance_f1"] < data.clearance_target_f1 for item in beside):
        path.notes.append(STRUCTURE_BESIDE())
    return beside


def _trade_off(main: Rules, diversity: Rules, options: HeightOptions, lowest_m: Pair, best_m: Pair) -> list[TradeOff]:
    start_m = options.trade_from_m or min(lowest_m[0], options.trade_to_m or math.inf)
    usual_m = main.path.link.tower_a_m or max(2 * best_m[0], main.path.heights_m[0], 30)
    end_m = options.trade_to_m or max(usual_m, start_m + 10)
    step_m = options.trade_step_m or next((s for s in (1, 2, 5, 10, 20, 50) if (end_m - start_m) / s <= 25), 100)
    if (end_m - start_m) / step_m > _MOST_TRADE_ROWS:
        words = "trade_step_m is {step:g m}, which gives more than {rows} rows"
        raise InputError(phrase(words, step=step_m, rows=_MOST_TRADE_ROWS))
    return [
        TradeOff(a_m, *(_round_up(max(rules.hurdles.least_b_m(a_m), lowest_m[1])) for rules in (main, diversity)))
        for a_m in np.arange(start_m, end_m + 1e-6, step_m).round(6).tolist()
    ]


def _orientation(path: ClearancePath, low_k: float) -> list[Orientation]:
    rows = []
    for index, end in enumerate(ENDS):
        azimuth_deg = path.profile.azimuth_a_deg if end == "a" else path.profile.azimuth_b_deg
        antennas = {"main": path.heights_m[index], "diversity": path.link.end(end).diversity_height_m}
        for name, height_m in antennas.items():
            if height_m is not None:
                rise_m = path.antennas_m()[1 - index] - path.feet_m[index] - height_m
                usual, low, flat = (
                    elevation_angle_deg(rise_m, 1000 * path.length_km, 1000 * k * EARTH_RADIUS_KM)
                    for k in (path.k_factor, low_k, math.inf)
                )
                tilt_deg = path.link.end(end).tilt_deg or 0.0
                rows.append(
                    Orientation(
                        f"{end.upper()} {name}", height_m, azimuth_deg, usual, tilt_deg, low - usual, flat - usual
                    )
                )
    return rows
