"""The diversity spacing that keeps one antenna out of a null at every K."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hopscope.arrays import Floats
from hopscope.models.clearance.antenna_heights import Criterion
from hopscope.models.free_space import wavelength_m
from hopscope.notes import NoteKind
from hopscope.project.options.heights import HeightOptions
from hopscope.project.options.reflections import ReflectionOptions
from hopscope.studies.heights.rules import Rules
from hopscope.studies.reflections.reflector import Reflector
from hopscope.studies.reflections.sweeps import k_values, sample_count, with_height

NULL_DB = -3.0
_CANDIDATES = 80
_MOST_K = 200
_MEDIAN_WORTH_DB = 3.0
_DEFAULT_OPTIONS = HeightOptions()
NO_DIVERSITY_HEIGHT = NoteKind(
    "no-diversity-height", "At {end} no diversity height within the spacing limits clears the path."
)


@dataclass(frozen=True)
class Diversity:
    """The present and the proposed diversity antenna of one receiving end.

    Each "worst" is the least signal over the range of K, in dB relative to free space.
    """

    end: str
    frequency_mhz: float
    main_worst_db: float | None
    """None if the main antenna never has the clearance for a null."""
    peak_height_m: float | None
    """The nearest main height that is on a peak at the link's K, clears the path, and fits the tower."""
    present_height_m: float | None
    present_worst_db: float | None
    """The worst signal from the better of the main antenna and the link's diversity antenna."""
    height_m: float | None = None
    """The proposed height. None if the main antenna has no null, or if there is no room."""
    spacing_m: float | None = None
    worst_db: float | None = None
    median_db: float | None = None
    """The proposed antenna's own signal, at the link's K."""


def plan_diversity(
    reflector: Reflector, end: int, k_range: tuple[float, float], options: ReflectionOptions
) -> Diversity:
    """Propose a diversity height for end 0 (A) or 1 (B), and judge the antennas that it has."""
    scene = reflector.scene
    name = "AB"[end]
    mhz = scene.received_mhz(end)
    main_m = scene.heights_m[end]
    present_m = scene.diversity_m[end]
    lobe_m = wavelength_m(mhz) / float(reflector.point.below_b_rad if end else reflector.point.below_a_rad)
    peak_m = _peak_height_m(reflector, end, lobe_m)
    k = k_values(
        k_range, sample_count(reflector.geometry(scene.heights_m, k_values(k_range, 17)).path_difference_m, mhz)
    )
    main = reflector.echo(scene.heights_m, k, mhz)
    # Under λ/6, which is 0.58 F1, the loss is diffraction's. Another antenna lower down cannot mend that.
    clear = main.point.path_difference_m >= wavelength_m(mhz) / 6
    if not clear.any():
        return Diversity(name, mhz, None, peak_m, present_m, None)
    k = k[clear]
    main_db = main.signal_db[clear]
    direct_db = -sum(reflector.echo(scene.heights_m, scene.k_factor, mhz).orientation_db)

    def signal_db(heights_m: Floats, at_k: Floats) -> Floats:
        found = reflector.echo(with_height(scene.heights_m, end, heights_m[:, None]), at_k, mhz, diversity_end=end)
        return np.nan_to_num(found.signal_db, nan=-100.0)

    def worst_db(height_m: float) -> float:
        return float(np.maximum(main_db, signal_db(np.array([height_m]), k)).min())

    present = Diversity(name, mhz, float(main_db.min()), peak_m, present_m, worst_db(present_m) if present_m else None)
    if main_db.min() > direct_db + NULL_DB:
        return present
    heights_m = _candidates_m(reflector, end, lobe_m, options)
    if not heights_m.size:
        scene.notes.append(NO_DIVERSITY_HEIGHT(end=name))
        return present

    # Only where the main antenna is weak does the other matter.
    weak = np.flatnonzero(main_db < direct_db)
    weak = weak[:: math.ceil(weak.size / _MOST_K)]
    score_db = np.minimum(np.maximum(main_db[weak], signal_db(heights_m, k[weak])).min(axis=1), direct_db)
    median_db = signal_db(heights_m, np.array([scene.k_factor]))[:, 0]
    strong = (median_db >= direct_db) & (score_db >= score_db.max() - _MEDIAN_WORTH_DB)
    score_db = np.where(strong, score_db, -np.inf) if strong.any() else score_db
    best = int(np.argmax(score_db >= score_db.max() - 0.05))
    height_m = float(heights_m[best])
    return replace(
        present,
        height_m=height_m,
        spacing_m=round(abs(main_m - height_m), 6),
        worst_db=worst_db(height_m),
        median_db=float(median_db[best]),
    )


def _lowest_m(reflector: Reflector, end: int, f1: float) -> float:
    scene = reflector.scene
    hurdles = Rules(scene, [Criterion(scene.k_factor, f1)], _DEFAULT_OPTIONS.min_clearance_m).hurdles
    far_m = scene.heights_m[1 - end]
    least_m = hurdles.least_b_m(far_m) if end else hurdles.least_a_m(far_m)
    return max(least_m, _DEFAULT_OPTIONS.min_height_a_m)


def _candidates_m(reflector: Reflector, end: int, lobe_m: float, options: ReflectionOptions) -> Floats:
    """List the diversity heights to try, from the least spacing to the widest.

    The spacings cover two lobes: wider ones only repeat them, and suit less of the range of K. Heights above the main
    antenna are tried only if the tower is known to be high enough.
    """
    main_m = reflector.scene.heights_m[end]
    tower_m = reflector.scene.towers_m[end]
    widest_m = min(options.max_spacing_m, options.min_spacing_m + 2 * lobe_m)
    spacings_m = np.linspace(options.min_spacing_m, widest_m, _CANDIDATES)
    heights_m = (main_m + spacings_m[:, None] * np.array([-1, 1])).ravel().round(2)
    fits = (heights_m >= _lowest_m(reflector, end, options.diversity_f1)) & (heights_m <= (tower_m or main_m))
    return np.asarray(heights_m[fits])


def _peak_height_m(reflector: Reflector, end: int, lobe_m: float) -> float | None:
    scene = reflector.scene
    heights_m = scene.heights_m[end] + min(lobe_m, 500) * np.linspace(-1.1, 1.1, 441)
    found_db = reflector.echo(with_height(scene.heights_m, end, heights_m), scene.k_factor, scene.received_mhz(end))
    before, here, after = (found_db.signal_db[part] for part in (slice(-2), slice(1, -1), slice(2, None)))
    peaks_m = heights_m[1:-1][(here > before) & (here >= after)].round(2)
    lowest_m = _lowest_m(reflector, end, scene.inputs.number("clearance_target_f1"))
    peaks_m = peaks_m[(peaks_m >= lowest_m) & (peaks_m <= (scene.towers_m[end] or np.inf))]
    return float(peaks_m[np.abs(peaks_m - scene.heights_m[end]).argmin()]) if peaks_m.size else None
