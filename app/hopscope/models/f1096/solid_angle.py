"""The area of a quadrilateral on the unit sphere (F.1096 Annex 2)."""

import numpy as np

from hopscope.arrays import Floats


def quadrilateral_sr(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """Corners are direction vectors of any length, along the first axis, in order round a convex figure.

    This is the spherical excess of eq 28. Its sum of arccosines has no digits left at the 1e-9 sr of a
    distant block, so each half is taken by Van Oosterom and Strackee (IEEE Trans. BME 30(2), 1983).
    """
    a, b, c, d = (corner / np.sqrt((corner * corner).sum(axis=0)) for corner in (a, b, c, d))
    return _triangle_sr(a, b, c) + _triangle_sr(a, c, d)


def _triangle_sr(a: Floats, b: Floats, c: Floats) -> Floats:
    volume = (a * np.cross(b - a, c - a, axis=0)).sum(axis=0)
    return np.asarray(2 * np.arctan2(np.abs(volume), 1 + (a * b + b * c + c * a).sum(axis=0)))
