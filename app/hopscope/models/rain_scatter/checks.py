"""The errors and warnings of rain scatter: inputs that cannot be used, and results that may be wrong."""

from collections.abc import Sequence

import numpy as np

from hopscope.arrays import Floats, Number
from hopscope.errors import InputError
from hopscope.models.rain_scatter import gases, geometry, rain
from hopscope.models.rain_scatter.gains import Antenna
from hopscope.models.rain_scatter.records import Beams, Conditions, Placement, Scenario
from hopscope.notes import Note, NoteKind
from hopscope.phrases import Amount, phrase

_NAMES = "first", "second"
_ELSEWHERE = " Rain elsewhere along a beam may couple the stations more strongly."
PARALLEL = NoteKind(
    "rain-scatter-parallel-beams",
    "The beams are parallel and point in opposite directions, so P.452 takes rain scatter as negligible. "
    "Rain along the beams can still couple them, and that is not computed.",
)
HIDDEN = NoteKind(
    "rain-scatter-cell-hidden",
    "No part of the rain cell below {top:g km} is above both stations' horizons, so there is no coupling through it.",
)
DRY = NoteKind("rain-scatter-no-rain", "The rain distribution holds no rain, so there is no coupling.")
HIGH_FREQUENCY = NoteKind(
    "rain-scatter-frequency-range", "P.452 covers frequencies up to 50 GHz, and this is {frequency:g GHz}."
)
SHORT_PATH = NoteKind(
    "rain-scatter-short-path", "The method is for paths of a few kilometres or more, and this is {distance:g km}."
)
ABOVE_RAIN = NoteKind(
    "rain-scatter-antenna-above-rain",
    "The {end} antenna is above the median rain height, which the method does not allow for. "
    "The loss may be overstated.",
)
HUMID = NoteKind(
    "rain-scatter-high-vapour",
    "The water vapour at the {end} station amounts to {vapour:.0f g/m³} at sea level, "
    "so the gas loss may be overstated. Give the density at the station's altitude.",
)
DIVERGING = NoteKind(
    "rain-scatter-beams-diverge",
    "The beams diverge or run side by side, so the cell is placed at or abeam of one of the antennas." + _ELSEWHERE,
)
CLOSEST_TOO_HIGH = NoteKind(
    "rain-scatter-crossing-too-high", "The beams come closest above {top:g km}, where there is no rain." + _ELSEWHERE
)
CLOSEST_HIDDEN = NoteKind(
    "rain-scatter-crossing-hidden", "The beams come closest below a station's horizon." + _ELSEWHERE
)
SIDE_LOBES = NoteKind(
    "rain-scatter-side-lobes", "The main beams do not meet, so the coupling is through side lobes." + _ELSEWHERE
)
INSIDE_CELL = NoteKind("rain-scatter-station-in-cell", "The {end} station is inside the rain cell.")
NEAR_FIELD = NoteKind(
    "rain-scatter-near-field",
    "The cell reaches into the {end} antenna's near field, which extends {reach:.1f km}. "
    "P.452's rule for it leaves out part of the beam's power, so the loss may be overstated.",
)


def within(name: str, values: Number, low: float, high: float, unit: str) -> None:
    """Raise `InputError` unless every value is from `low` to `high`."""
    values = np.atleast_1d(values)
    bad = values[~((values >= low) & (values <= high))]
    if bad.size:
        raise InputError(
            phrase(
                "For rain scatter, {name} must be from {low} to {high}, not {given}.",
                name=name,
                low=Amount(low, unit, place="hidden"),
                high=f"{high:g}°" if unit == "°" else Amount(high, unit),
                given=Amount(float(bad[0]), unit, place="if converted"),
            )
        )


def series(name: str, values: Floats, low: float, high: float, unit: str) -> Floats:
    """Check that the values are a list of numbers from `low` to `high`, and give them as an array."""
    values = np.asarray(values, float)
    if values.ndim != 1 or not values.size:
        raise InputError(f"For rain scatter, {name} must be a list of at least one number.")
    within(name, values, low, high, unit)
    return values


def rain_rates(rain_mm_h: Floats) -> Floats:
    """Check a list of rain rates, and give it as an array."""
    return series("the rain rates", rain_mm_h, 0, 1000, "mm/h")


def rain_distribution(rain_mm_h: Floats, exceeded_pct: Floats) -> tuple[Floats, Floats]:
    """Check rain rates and the times that they are exceeded, and sort both by rising rate."""
    rates = rain_rates(rain_mm_h)
    times = series("the times that the rain is exceeded", exceeded_pct, 0, 100, "%")
    if rates.size != times.size:
        raise InputError(f"Each rain rate needs one time: there are {rates.size} rates and {times.size} times.")
    order = np.lexsort((-times, rates))
    if np.any(np.diff(times[order]) > 0):
        raise InputError("A higher rain rate cannot be exceeded for more of the time than a lower one.")
    return rates[order], times[order]


def check_pairs(beams: Beams, conditions: Conditions, antennas: Sequence[Antenna]) -> None:
    """Raise `InputError` if any input of any pair is outside what the method can compute."""
    within("the distance between the stations", beams.distance_km, 0.001, 2000, "km")
    within("the frequency", conditions.frequency_ghz, 1, 100, "GHz")
    within("the polarisation tilt", conditions.tilt_deg, -180, 180, "°")
    within("the polarisation mismatch", conditions.mismatch_db, 0, 100, "dB")
    within("the pressure", conditions.pressure_hpa, 300, 1200, "hPa")
    within("the temperature", conditions.temperature_c, -60, 60, "°C")
    within("the water vapour density", conditions.water_vapour_g_m3, 0, 60, "g/m³")
    for end, name in enumerate(_NAMES):
        within(f"the {name} antenna's altitude", beams.altitude_km[end], -0.5, 9, "km")
        within(f"the {name} antenna's azimuth offset", beams.azimuth_offset_deg[end], -360, 360, "°")
        within(f"the {name} antenna's elevation", beams.elevation_deg[end], -90, 90, "°")
        used = [antennas[index] for index in np.unique(beams.antenna[end]).tolist()]
        within(f"the {name} antenna's gain", np.array([gain_dbi for _, gain_dbi in used], float), -20, 75, "dBi")
        for pattern, _ in used:
            if pattern and not pattern.envelope:
                series(f"the {name} antenna's pattern", np.array(pattern.relative_db), -300, 20, "dB")


def check_scenario(scenario: Scenario) -> None:
    """Raise `InputError` if any input is outside what the method can compute."""
    check_pairs(scenario.beams, scenario.conditions, scenario.antennas)
    for name, end in zip(_NAMES, scenario.terminals, strict=True):
        within(f"the {name} station's horizon angle", end.horizon_deg, -90, 90, "°")


def range_warnings(scenario: Scenario, median_rain_height_km: float) -> list[Note]:
    """Warn of each input that is outside the range for which the method is meant."""
    notes = []
    if scenario.frequency_ghz > 50:
        notes.append(HIGH_FREQUENCY(frequency=scenario.frequency_ghz))
    if scenario.distance_km < 2:
        notes.append(SHORT_PATH(distance=scenario.distance_km))
    for name, end in zip(_NAMES, scenario.terminals, strict=True):
        if end.altitude_km > median_rain_height_km:
            notes.append(ABOVE_RAIN(end=name))
        if (vapour := float(gases.sea_level_vapour_g_m3(scenario.water_vapour_g_m3, end.altitude_km))) > 30:
            notes.append(HUMID(end=name, vapour=vapour))
    return notes


def placement_warnings(scenario: Scenario, placement: Placement, cell: geometry.Cells, radius_km: float) -> list[Note]:
    """Warn where the cell's place may make the loss too high. `radius_km` is that of the widest cell."""
    notes = []
    if cell.diverging[0]:
        notes.append(DIVERGING())
    elif placement.altitude_km > geometry.TOP_KM:
        notes.append(CLOSEST_TOO_HIGH(top=geometry.TOP_KM))
    elif placement.altitude_km < cell.lowest_visible_km(0.0)[0] - 0.001:
        notes.append(CLOSEST_HIDDEN())
    elif not placement.main_beam_coupling:
        notes.append(SIDE_LOBES())
    for name, end, distance_km in zip(_NAMES, scenario.terminals, placement.distance_km, strict=True):
        if distance_km <= radius_km:
            notes.append(INSIDE_CELL(end=name))
        reach_km = float(rain.near_field_km(scenario.frequency_ghz, end.gain_dbi))
        if reach_km > max(distance_km - radius_km, 0.1):
            notes.append(NEAR_FIELD(end=name, reach=reach_km))
    return notes
