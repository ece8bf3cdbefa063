"""The values of a map at the places that `--at` names."""

import math
from collections.abc import Callable
from typing import Any

from hopscope.errors import InputError, Problem
from hopscope.phrases import joined


def values_at(
    exact: Callable[[float, float], float], asked: list[list[float]], key: str
) -> tuple[list[dict[str, Any]], list[Problem]]:
    """Compute each place on its own path. One that fails has None under `key`, and does not stop the others."""
    places, failures = [], []
    for lat, lon in asked:
        try:
            value = exact(lat, lon)
        except InputError as error:
            value = None
            failures.append(Problem(joined(": ", [f"--at {lat:.10g} {lon:.10g}", error])))
        places.append({"lat": lat, "lon": lon, key: value})
    return places, failures


def places_json(places: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Give the places for JSON, which has null for a coordinate that is not a finite number."""
    return [place | {axis: None for axis in ("lat", "lon") if not math.isfinite(place[axis])} for place in places]
