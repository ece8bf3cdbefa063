"""The cover's map: the links in the colours of their verdicts, with the names of sites, a scale bar and north."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox

from hopscope.geo.geodesic import METRES_PER_DEGREE, wrap_longitude
from hopscope.reports.core import units
from hopscope.reports.core.canvas import chart, label
from hopscope.reports.core.colours import INK, VERDICT_LINES
from hopscope.reports.core.map_chart import box_around, draw_base
from hopscope.reports.customer.content import Report, ReportedLink
from hopscope.reports.lettering.columns import columns_of
from hopscope.terrain.grid import Bounds

_HEIGHT_IN, _ASPECT = 4.0, 2.16
_DASHES = {"pass": "-", "caution": "-.", "fail": "--"}
_NAME_PT = 8.0
_MOST_NAMES = 120
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
_TAG = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8}


def links_map(report: Report) -> bytes:
    """Draw a map of a report's links. A name that finds no free place is left out."""
    routes = [_route(link) for link in report.links]
    lat, lon = np.concatenate(routes).T
    box = box_around(lat, lon, aspect=_ASPECT)
    lines = [np.column_stack([wrap_longitude(route[:, 1], box.west), route[:, 0]]) for route in routes]
    sites = [(float(wrap_longitude(end.lon, box.west)), end.lat) for end, *_ in report.sites]
    with chart(_HEIGHT_IN) as canvas:
        axes = canvas.axes
        axes.set_position((0.075, 0.06, 0.915, 0.86))
        draw_base(canvas, box, report.terrain)
        axes.set(xlabel="", ylabel="", facecolor="#f4f6f8")
        axes.tick_params(labelsize=7.5)
        for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
            axis.set_major_formatter(partial(_degrees_text, letters))
        for verdict, colour in VERDICT_LINES.items():
            own = [line for line, link in zip(lines, report.links, strict=True) if link.result.verdict == verdict]
            look: dict[str, Any] = {"colors": colour, "linestyles": _DASHES[verdict], "linewidths": 1.7}
            axes.add_collection(LineCollection(own, label=verdict.capitalize(), **look), autolim=False)
        axes.plot(*zip(*sites, strict=True), "o", color=INK, markeredgewidth=0, markersize=4 if len(sites) < 60 else 2)
        canvas.legend(borderaxespad=0.1)
        axes.apply_aspect()

        names = _Names(axes, sites)
        names.taken.append(_scale_bar(axes, box))
        by_size = sorted(zip(sites, report.sites, strict=True), key=lambda pair: -len(pair[1]))
        for place, (end, *_) in by_size[:_MOST_NAMES]:
            if end.columns.site:
                names.put(label(end.site, 24), [place], _SIDES, INK)
        for line, link in zip(lines[:_MOST_NAMES], report.links, strict=False):
            places = [tuple(line[0] + share * (line[1] - line[0])) for share in (0.5, 0.3, 0.7)]
            names.put(label(link.name, 16), places, [(0, 0)], VERDICT_LINES[link.result.verdict], weight="bold")
        return canvas.render()


def _route(link: ReportedLink) -> Any:
    at_a, at_b = ((end.lat, end.lon) for end in link.ends)
    return np.array([at_a, *((passive["lat"], passive["lon"]) for passive in link.result.passives), at_b])


def _degrees_text(letters: str, degrees: float, _place: int) -> str:
    degrees = round((degrees + 180) % 360 - 180, 6)
    return f"{abs(degrees):g}°{letters[1 if degrees < 0 else 0]}"


def _scale_bar(axes: Axes, box: Bounds) -> Bbox:
    """Draw a bar of a round length and an arrow to the north, and give the room that they take."""
    width_km = (box.east - box.west) * math.cos(math.radians((box.north + box.south) / 2)) * METRES_PER_DEGREE / 1000
    width = units.shown(width_km, "km")
    decade = 10 ** math.floor(math.log10(width / 5))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= width / 5)
    right = 0.025 + length / width
    axes.plot([0.025, right], [0.045] * 2, "|-", color=INK, linewidth=1.5, transform=axes.transAxes)
    words = f"{length:g} {units.name('km')}"
    axes.text((0.025 + right) / 2, 0.075, words, ha="center", size=_NAME_PT, bbox=_TAG, transform=axes.transAxes)
    axes.text(0.975, 0.94, "↑ N", ha="right", size=_NAME_PT, bbox=_TAG, transform=axes.transAxes)
    return Bbox(axes.transAxes.transform([(0, 0), (right, 0.12)]))


class _Names:
    """Writes names on a map so that none covers another, or a site."""

    def __init__(self, axes: Axes, sites: list[tuple[float, float]]) -> None:
        self._axes = axes
        self._px_per_pt = axes.figure.dpi / 72
        dots = axes.transData.transform(sites)
        self.taken = [Bbox([dot - 2, dot + 2]) for dot in dots[: 5 * _MOST_NAMES]]

    def put(self, text: str, places: list[Any], sides: Any, colour: str, **look: Any) -> None:
        """Write a name at the first of the places, and on the first of the sides, that is free."""
        frame = self._axes.bbox
        for place, offset_pt, room in self._rooms(text, places, sides):
            if frame.contains(*room.p0) and frame.contains(*room.p1) and not room.count_overlaps(self.taken):
                self.taken.append(room)
                look |= {"ha": "center", "va": "center", "size": _NAME_PT, "color": colour, "bbox": _TAG}
                self._axes.annotate(text, place, offset_pt, textcoords="offset points", **look)
                return

    def _rooms(self, text: str, places: list[Any], sides: Any) -> Iterator[tuple[Any, Any, Bbox]]:
        half_pt = np.array([0.29 * _NAME_PT * columns_of(text) + 1.5, 0.65 * _NAME_PT])
        for place in places:
            for side in sides:
                offset_pt = np.array(side) * (half_pt + 3.5)
                middle = self._axes.transData.transform(place) + self._px_per_pt * offset_pt
                half = self._px_per_pt * half_pt
                yield place, tuple(offset_pt), Bbox([middle - half, middle + half])
