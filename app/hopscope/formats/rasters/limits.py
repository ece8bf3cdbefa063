"""Limits on rasters and archives. Each is checked on what a header declares, before anything is allocated."""

from hopscope.errors import InputError

MAX_FILE_BYTES = 256 << 30
MAX_TEXT_GRID_BYTES = 4 << 30
MAX_SIDE = 2_000_000
MAX_PIXELS = 50_000_000_000
MAX_PIECES = 2_000_000
MAX_PIECE_BYTES = 256 << 20
"""What is decoded at once: a TIFF's strip or tile, or a USGS DEM."""
MAX_HEADER_BYTES = 1 << 20
MAX_MEMBERS = 20_000
MAX_MEMBER_BYTES = 1 << 30
MAX_ARCHIVE_BYTES = 16 << 30
MAX_NESTING = 3


def check_bytes(size: int, limit: int, what: str, advice: str) -> None:
    """Raise `InputError`, with the advice, if a size is over its limit."""
    if size > limit:
        raise InputError(f"{what} is {size / 2**20:,.0f} MB, past the limit of {limit >> 20:,} MB; {advice}")


def check_shape(rows: int, cols: int) -> None:
    """Raise `InputError` if a grid is empty or too large."""
    if min(rows, cols) < 1:
        raise InputError(f"it declares {cols:,} × {rows:,} samples")
    if max(rows, cols) > MAX_SIDE or rows * cols > MAX_PIXELS:
        raise InputError(
            f"it declares {cols:,} × {rows:,} samples, past the limit of {MAX_SIDE:,} a side "
            f"and {MAX_PIXELS:,} in all; cut out the area that you need"
        )
