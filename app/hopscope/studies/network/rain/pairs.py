"""The rain scatter of a batch of a network's pairs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hopscope.errors import InputError
from hopscope.project.options.p452 import RainScatterOptions
from hopscope.studies.network.network import Network
from hopscope.studies.p452.rain import rain_scatter

RAIN_PAIRS_A_TASK = 8


def rain_facts(
    network: Network, items: Sequence[Sequence[Any]], alive: Callable[[], None]
) -> list[dict[str, Any] | InputError]:
    """Compute the rain-scatter coupling of each item: a transmitter's row, a receiver's row and `least_db`.

    A coupling under `least_db` does not matter, so a bound will do for it. Each result is `{"db": …, "bound": …}`,
    with None for no coupling, or else the error of that pair. `alive` is called between steps.
    """
    found: list[dict[str, Any] | InputError] = []
    for tx, rx, _least_db in items:
        alive()
        try:
            found.append(_one_pair(network, tx, rx))
        except InputError as error:
            found.append(error)
    return found


def _one_pair(network: Network, tx: int, rx: int) -> dict[str, Any]:
    """Compute the rain-scatter coupling that is exceeded for the short-term percentage."""
    source, victim = (
        replace(aim.station, azimuth_deg=aim.azimuth_deg, elevation_deg=aim.elevation_deg)
        for aim in (network.nodes[tx].aim, network.nodes[rx].aim)
    )
    given = network.options
    options = RainScatterOptions(rain_zone=given.rain_zone, rain_height_km=given.rain_height_km)
    curves = rain_scatter(source, victim, network.terrain, options, quick=True).curves
    step = int(np.searchsorted(curves["time_pct"], given.short_term_pct * (1 - 1e-9)))
    return {"db": -curves["transmission_loss_db"][step] if step < len(curves["time_pct"]) else None, "bound": False}
