"""Terrain scatter again, with one input changed."""

import math
from dataclasses import replace

from hopscope.errors import InputError
from hopscope.models.free_space import wavelength_m
from hopscope.project.options.terrain_scatter import ScatterOptions
from hopscope.project.station import Station
from hopscope.studies.terrain_scatter.pair import terrain_scatter
from hopscope.terrain.mosaic import Terrain

_VARIED = ("tx_height_m", "rx_height_m", "tx_dish_m", "rx_dish_m", "k_factor")


def scatter_what_if(
    tx: Station, rx: Station, terrain: Terrain, name: str, value: float, options: ScatterOptions | None = None
) -> dict[str, float | None]:
    """Find the terrain scatter between two stations with one input changed.

    `name` is `tx_height_m`, `rx_height_m`, `tx_dish_m`, `rx_dish_m` or `k_factor`, and `value` is its new value. A
    moved antenna is aimed again. A dish has the gain and the envelope that ITU-R F.699 gives its diameter.

    Returns a dict of `value`, `interference_dbm` and `direct_dbm`. A level is None where there is no power. Raises
    `InputError` for another name or a value out of range. See docs/terrain-scatter.md.
    """
    if name not in _VARIED:
        raise InputError(f"'{name}' cannot be varied; choose from {', '.join(_VARIED)}")
    options = options or ScatterOptions()
    ends = {"tx": tx, "rx": rx}
    end, _, quantity = name.partition("_")
    if quantity == "height_m":
        ends[end] = replace(ends[end], height_m=value)
    elif quantity == "dish_m":
        if not value > 0 or tx.frequency_mhz is None:
            raise InputError(f"{name} needs a diameter above 0 m, and the transmitter's frequency")
        gain_dbi = 20 * math.log10(value / wavelength_m(tx.frequency_mhz)) + 7.7
        ends[end] = replace(ends[end], gain_dbi=gain_dbi, pattern=None)
    else:
        options = replace(options, k_factor=value)
    result = terrain_scatter(ends["tx"], ends["rx"], terrain, options)
    return {"value": value, "interference_dbm": result.interference_dbm, "direct_dbm": result.direct_dbm}
