"""Loads proj4js and its table through static/grids.js, on a site that has no pyproj."""

import json

from hopscope.errors import InputError
from hopscope.geo.checked_grids import CHECKED_GRIDS


async def load_grids() -> None:
    """Make the national grids usable, once."""
    import js  # here, because the docs' generator imports this module outside a browser
    from pyodide.ffi import JsException, to_js

    if CHECKED_GRIDS.is_loaded:
        return
    try:
        grids = await js.loadGrids()
    except JsException as error:
        raise InputError(f"the site's table of national grids is not at hand, because {error.message}") from None

    def convert(source: str, target: str, with_datums: bool, data: bytes) -> bytes:
        return bytes(grids.convert(source, target, with_datums, to_js(data)).to_bytes())

    CHECKED_GRIDS.load(json.loads(grids.table), convert)
