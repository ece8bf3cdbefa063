"""The Longley-Rice loss over a profile, with the checks of its inputs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hopscope.arrays import Floats
from hopscope.errors import InputError
from hopscope.models.itm.attenuation import reference_attenuation
from hopscope.models.itm.geometry import Geometry, Pair, profile_geometry
from hopscope.models.itm.variability import CLIMATES, deviates, quantile_db
from hopscope.models.itm.vogler import ground_impedance
from hopscope.notes import Note, NoteKind, notes_json
from hopscope.phrases import phrase

HEIGHT_RANGE = NoteKind("itm-height-range", "An antenna height is outside ITM's tested {low:g (m)} to {high:g m}.")
FREQUENCY_RANGE = NoteKind("itm-frequency-range", "The frequency is outside ITM's tested 40 MHz to 10 GHz.")
LENGTH_RANGE = NoteKind("itm-length-range", "The path is outside ITM's tested {low:g (km)} to {high:g km}.")
STEEP_PATH = NoteKind("itm-steep-path", "The path is steeper than ITM's 200 mrad.")
STEEP_HORIZON = NoteKind("itm-steep-horizon", "A horizon is steeper than ITM's 200 mrad.")
NEAR_HORIZON = NoteKind(
    "itm-near-horizon", "A horizon is nearer than ITM expects: under a tenth of the smooth Earth's."
)
FAR_HORIZON = NoteKind("itm-far-horizon", "A horizon is farther than ITM expects: over three times the smooth Earth's.")
RADIUS_RANGE = NoteKind(
    "itm-radius-range", "The effective Earth radius is outside ITM's {low:g (km)} to {high:,.0f km}."
)
LOW_REFRACTIVITY = NoteKind("itm-low-refractivity", "The surface refractivity is below ITM's tested 250 N-units.")
PERCENTAGE_RANGE = NoteKind("itm-percentage-range", "A percentage is beyond ITM's tested 0.1 to 99.9.")


@dataclass(frozen=True, kw_only=True)
class ItmOptions:
    """Choose the climate, the ground and the percentages for `itm_loss`.

    `climate` is one of ITM's seven, such as `desert` or `continental-temperate`. `n0` is in N-units, `permittivity` is
    relative, and `conductivity_s_m` is in S/m. The loss is that not exceeded for `time_pct`, `location_pct` and
    `situation_pct`. Raises `InputError` for a value out of range. See docs/diffraction.md.
    """

    vertical: bool = False
    climate: str = "continental-temperate"
    n0: float = 301.0
    """Refractivity at sea level."""
    permittivity: float = 15.0
    conductivity_s_m: float = 0.005
    time_pct: float = 50.0
    location_pct: float = 50.0
    situation_pct: float = 50.0
    variability_mode: int = 12
    """ITM's mdvar."""

    def __post_init__(self) -> None:
        if self.climate not in CLIMATES:
            raise InputError(f"the climate is '{self.climate}'; it must be one of {', '.join(CLIMATES)}")
        _require("the refractivity N0", self.n0, 250, 400)
        _require("the permittivity", self.permittivity, 1, 1000)
        if not 0 < self.conductivity_s_m < math.inf:
            raise InputError(f"the conductivity is {self.conductivity_s_m:g} S/m; it must be above 0")
        percentages = {"time": self.time_pct, "location": self.location_pct, "situation": self.situation_pct}
        for name, value in percentages.items():
            if not 0 < value < 100:
                raise InputError(f"the {name} percentage is {value:g}; it must be between 0 and 100")
        if self.variability_mode not in [tens + units for tens in (0, 10, 20, 30) for units in range(4)]:
            raise InputError(f"mdvar is {self.variability_mode:g}; it must be 0 to 3, plus 0, 10, 20 or 30")


@dataclass(frozen=True)
class ItmResult:
    """The Longley-Rice loss of one path, with the geometry that it rests on.

    `mode` is `line of sight`, `diffraction` or `troposcatter`. Pairs are in the order transmitter, receiver.
    """

    loss_db: float
    """Basic transmission loss."""
    free_space_loss_db: float
    reference_attenuation_db: float
    mode: str
    surface_refractivity: float
    irregularity_m: float
    effective_heights_m: Pair
    horizon_distances_m: Pair
    horizon_angles_rad: Pair
    notes: tuple[Note, ...]

    @property
    def warnings(self) -> tuple[Note, ...]:
        """The inputs that are outside ITM's tested range."""
        return self.notes

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain dicts, lists, numbers and text."""
        figures = {name: value for name, value in vars(self).items() if name != "notes"}
        plain = {name: list(value) if isinstance(value, tuple) else value for name, value in figures.items()}
        return plain | notes_json(self.notes)

    def __repr__(self) -> str:
        return f"<ItmResult loss_db={self.loss_db:.6g} mode={self.mode!r} …>"


def itm_loss(
    distance_km: ArrayLike,
    ground_m: ArrayLike,
    tx_height_m: float,
    rx_height_m: float,
    frequency_mhz: float,
    options: ItmOptions | None = None,
) -> ItmResult:
    """Find the Longley-Rice loss over an equally spaced profile.

    `ground_m` is above sea level, and the antennas' heights are above ground. Returns an `ItmResult`: `loss_db` is the
    basic transmission loss, `mode` says how the signal travels, and `warnings` lists the inputs outside ITM's tested
    range. Raises `InputError` for uneven spacing, or for a value that ITM cannot take.

    The method is the Irregular Terrain Model 1.2.2, point to point. See docs/diffraction.md.
    """
    options = options or ItmOptions()
    percentages = [(options.time_pct, options.location_pct, options.situation_pct)]
    return itm_losses(distance_km, ground_m, (tx_height_m, rx_height_m), frequency_mhz, options, percentages)[0]


def itm_losses(
    distance_km: ArrayLike,
    ground_m: ArrayLike,
    height_m: Pair,
    frequency_mhz: float,
    options: ItmOptions,
    percentages: Sequence[tuple[float, float, float]],
) -> list[ItmResult]:
    """Find the loss for each set of time, location and situation percentages. They replace those in `options`."""
    ground = np.asarray(ground_m, float)
    step_m = spacing_m(np.asarray(distance_km, float))
    if ground.shape != np.shape(distance_km) or not np.isfinite(ground).all():
        raise InputError("the profile needs an elevation at every distance")
    _require("the transmitter's height in m", height_m[0], 0.5, 3000)
    _require("the receiver's height in m", height_m[1], 0.5, 3000)
    _require("the frequency in MHz", frequency_mhz, 20, 20000)
    tenth = int(0.1 * (len(ground) - 1))
    elevation_m = float(ground[tenth : len(ground) - tenth].mean())
    _require("the path's mean elevation in m", elevation_m, -9000, 9000)
    refractivity = options.n0 * math.exp(-elevation_m / 9460)
    _require("the refractivity at the path's elevation", refractivity, 150, 400)
    radius_m = 1 / (157e-9 * (1 - 0.04665 * math.exp(refractivity / 179.3)))
    impedance = ground_impedance(frequency_mhz, options.permittivity, options.conductivity_s_m, options.vertical)
    if impedance.real <= abs(impedance.imag):
        raise InputError("the permittivity and conductivity give a ground impedance outside ITM's range")

    path = profile_geometry(ground, step_m, height_m, radius_m)
    reference_db, mode = reference_attenuation(path, frequency_mhz, impedance, refractivity)
    free_db = 32.45 + 20 * math.log10(frequency_mhz * path.length_m / 1000)
    path_notes = range_warnings(path, frequency_mhz)
    if refractivity < 250:
        path_notes.append(LOW_REFRACTIVITY())
    climate = CLIMATES[options.climate]
    results = []
    for given in percentages:
        z = deviates(*given, options.variability_mode)
        loss_db = free_db + quantile_db(reference_db, path, frequency_mhz, climate, options.variability_mode, z)
        notes = list(path_notes)
        if max(map(abs, z)) > 3.1:
            notes.append(PERCENTAGE_RANGE())
        results.append(
            ItmResult(
                loss_db=loss_db,
                free_space_loss_db=free_db,
                reference_attenuation_db=reference_db,
                mode=mode,
                surface_refractivity=refractivity,
                irregularity_m=path.irregularity_m,
                effective_heights_m=path.effective_m,
                horizon_distances_m=path.horizon_m,
                horizon_angles_rad=path.horizon_rad,
                notes=tuple(notes),
            )
        )
    return results


def range_warnings(path: Geometry, frequency_mhz: float) -> list[Note]:
    """Warn of each part of the path that is outside the range in which ITM was tested."""
    reach = [path.horizon_m[end] / math.sqrt(2 * path.effective_m[end] * path.radius_m) for end in (0, 1)]
    notes = []
    if min(path.height_m) < 1 or max(path.height_m) > 1000:
        notes.append(HEIGHT_RANGE(low=1, high=1000))
    if not 40 <= frequency_mhz <= 10000:
        notes.append(FREQUENCY_RANGE())
    if not 1e3 <= path.length_m <= 1e6:
        notes.append(LENGTH_RANGE(low=1, high=1000))
    if abs(path.effective_m[0] - path.effective_m[1]) > path.length_m / 5:
        notes.append(STEEP_PATH())
    if max(map(abs, path.horizon_rad)) > 0.2:
        notes.append(STEEP_HORIZON())
    if min(reach) < 0.1:
        notes.append(NEAR_HORIZON())
    if max(reach) > 3:
        notes.append(FAR_HORIZON())
    if not 4e6 <= path.radius_m <= 13333333:
        notes.append(RADIUS_RANGE(low=4000, high=13333))
    return notes


def spacing_m(distance_km: Floats) -> float:
    """Find the step of an equally spaced profile, or raise `InputError` if it is uneven.

    ITM is sensitive to the step's last bit, so this is the shortest decimal that fits the distances as well as they
    were written.
    """
    if distance_km.ndim != 1 or len(distance_km) < 3 or not (np.diff(distance_km) > 0).all():
        raise InputError("a profile needs at least three points, at increasing distances")
    along_m = (distance_km - distance_km[0]) * 1000
    index = np.arange(len(distance_km), dtype=float)
    fitted_m = float(along_m @ index / (index @ index))

    def misfit_m(step_m: float) -> float:
        return float(np.abs(along_m - step_m * index).max())

    if not (least_m := misfit_m(fitted_m)) <= 0.05 * fitted_m:
        steps = np.diff(along_m)
        words = "ITM needs equally spaced points; these are {least:g (m)} to {most:g m} apart"
        raise InputError(phrase(words, least=steps.min(), most=steps.max()))
    # Distances rounded to a fixed number of decimals pin the step far more tightly than a least-squares fit does.
    decimals = next((n for n in range(12) if np.abs(distance_km.round(n) - distance_km).max() < 1e-13), 12)
    slack_m = 500 * 10.0**-decimals + 1e-9
    low_m, high_m = ((along_m[1:] - slack_m) / index[1:]).max(), ((along_m[1:] + slack_m) / index[1:]).min()
    if low_m <= high_m and least_m > 1e-8:
        fitted_m = float(low_m + high_m) / 2
        allowed_m = slack_m
    else:
        allowed_m = 1.25 * least_m + 1e-8
    rounded = (round(fitted_m, digits) for digits in range(10))
    return next((step_m for step_m in rounded if misfit_m(step_m) <= allowed_m), fitted_m)


def _require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}; ITM takes {low:g} to {high:g}")
