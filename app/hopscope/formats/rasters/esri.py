"""The `keyword value` headers of ESRI's ASCII, BIL and float grids."""

from hopscope.errors import InputError
from hopscope.formats.rasters import limits
from hopscope.formats.rasters.assembly import Lattice, number, whole


class Header(dict[str, str]):
    """A grid's header: each value by its keyword, both in lower case."""

    def add(self, line: str) -> None:
        """Add one line. A keyword that is repeated with another value fails when it is used."""
        keyword, *values = line.replace("=", " ").replace('"', " ").lower().split() or [""]
        if values and self.setdefault(keyword, values[0]) != values[0] and keyword.isalpha():
            self[keyword] = f"{self[keyword]} or {values[0]}"  # fails where it is used

    def number(self, *keywords: str) -> float | None:
        """Give the number under the first of these keywords that the header has, or None."""
        return next((number(self[keyword], keyword) for keyword in keywords if keyword in self), None)

    def count(self, keyword: str, default: int | None = None) -> int:
        """Give the whole number under a keyword. Without a default, the keyword is required."""
        if keyword in self:
            return whole(self[keyword], keyword)
        if default is None:
            raise InputError(f"its header has no {keyword}")
        return default

    @property
    def shape(self) -> tuple[int, int]:
        rows, cols = self.count("nrows"), self.count("ncols")
        limits.check_shape(rows, cols)
        return rows, cols

    @property
    def nodata(self) -> float | None:
        return self.number("nodata_value", "nodata")

    @property
    def lattice(self) -> Lattice | None:
        """The first sample's centre and the steps, or None if the header gives no origin."""
        if not any(keyword.startswith(("ulx", "xll")) for keyword in self):
            return None
        dx, dy = self.number("xdim", "dx", "cellsize"), self.number("ydim", "dy", "cellsize")
        if dx is None or dy is None or not (dx > 0 and dy > 0):
            raise InputError("its header has no cell size above 0")
        height = (self.shape[0] - 1) * dy
        x0 = self._first(ulxmap=0, xllcenter=0, xllcentre=0, xllcorner=dx / 2)
        y0 = self._first(ulymap=0, yllcenter=height, yllcentre=height, yllcorner=height + dy / 2)
        return Lattice(x0, y0, dx, -dy)

    def _first(self, **shifts: float) -> float:
        for keyword, shift in shifts.items():
            if (value := self.number(keyword)) is not None:
                return value + shift
        raise InputError(f"its header has none of {', '.join(shifts)}")
