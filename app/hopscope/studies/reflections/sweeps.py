"""The signal against K, height, frequency and tide."""

from dataclasses import dataclass

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.models.free_space import SPEED_OF_LIGHT_M_S
from hopscope.studies.reflections.reflector import Heights, Reflector
from hopscope.studies.reflections.scene import json_list

_PER_LOBE, _FEWEST, _MOST = 48, 241, 4001


@dataclass(frozen=True)
class Sweep:
    """The signal against one quantity, in dB relative to free space. It is None where there is no reflection."""

    against: str
    values: list[float | None]
    """The values of K, the heights in m, the frequencies in MHz, or the tides in m."""
    signal_db: list[float | None]
    smooth_ground_db: list[float | None]
    """The signal with Fresnel's coefficient alone."""
    diversity_db: list[float | None] | None
    diversity_height_m: float | None
    resolved: bool
    """False if the lobes are too many to sample well."""


def with_height(heights_m: Heights, end: int, height_m: Number) -> Heights:
    """Replace the height at end 0 (A) or 1 (B) in a pair of heights."""
    return (heights_m[0], height_m) if end else (height_m, heights_m[1])


def k_values(limits: tuple[float, float], count: int) -> Floats:
    """Space values of K equally in 1/K, and so in the refractivity gradient."""
    inverse = np.linspace(1 / limits[0], 1 / limits[1], count)
    return 1 / np.where(np.abs(inverse) < 1e-9, 1e-9, inverse)


def sample_count(path_difference_m: Floats, mhz: Number) -> int:
    """Choose an odd number of samples that follows every lobe, from a few path differences."""
    cycles = np.nan_to_num(path_difference_m * mhz * 1e6 / SPEED_OF_LIGHT_M_S)
    return int(np.clip(_PER_LOBE * np.ptp(cycles), _FEWEST, _MOST)) | 1


def sweep(reflector: Reflector, against: str, limits: tuple[float, float], diversity_m: float | None) -> Sweep:
    """Find the signal against `K`, `height`, `frequency` or `tide`, between two limits."""
    scene = reflector.scene
    end = scene.receiver

    def inputs(count: int) -> tuple[Floats, Heights, Number, Number, Number]:
        values = k_values(limits, count) if against == "K" else np.linspace(*limits, count)
        return (
            values,
            with_height(scene.heights_m, end, values) if against == "height" else scene.heights_m,
            values if against == "K" else scene.k_factor,
            values if against == "frequency" else scene.received_mhz(end),
            values if against == "tide" else 0.0,
        )

    _, heights_m, k, mhz, tide_m = inputs(17)
    count = sample_count(reflector.geometry(heights_m, k, tide_m).path_difference_m, mhz)
    values, heights_m, k, mhz, tide_m = inputs(count)
    main = reflector.echo(heights_m, k, mhz, tide_m)
    second = None
    if diversity_m and against != "height":
        second = json_list(reflector.echo(with_height(heights_m, end, diversity_m), k, mhz, tide_m, end).signal_db, 2)
    smooth_db = json_list(reflector.smooth_ground_db(main.point, mhz), 2)
    return Sweep(
        against, json_list(values, 5), json_list(main.signal_db, 2), smooth_db, second, diversity_m, count < _MOST
    )
