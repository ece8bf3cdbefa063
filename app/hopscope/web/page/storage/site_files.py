"""Fetching the sample's files, and other files of this site."""

from typing import Any

import js
from pyodide.ffi import JsException

from hopscope.errors import InputError

SAMPLE = ("sample-jacksboro.tif", "sample-links.csv")


async def fetched(url: str) -> Any:
    """Fetch a file of this site as a Blob."""
    try:
        response = await js.fetch(url)
        if response.ok:
            return await response.blob()
        cause = f"the server answered {response.status}"
    except JsException as error:
        if error.name == "DownloadError":  # from static/site-files.js, which has named the file and the cause
            raise InputError(error.message) from None
        cause = "the connection failed"
    raise InputError(f"{url} could not be fetched from this site: {cause}")


async def sample_blob(name: str) -> Any:
    """Fetch one of the files in `SAMPLE`."""
    return await fetched(f"static/sample/{name.removeprefix('sample-')}")
