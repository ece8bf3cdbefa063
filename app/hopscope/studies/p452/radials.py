"""Path geometry for many pixels at once, from a fan of radial profiles.

Running sums along a radial give the least-squares surface and the transmitter's horizon exactly. For the
rest, each pixel gets a short profile: a few true points beside it, and the radial's peaks in blocks
that double in length away from it. So the work grows with the logarithm of the path's length.
The profiles are in single precision, which is good to a millimetre and halves the work.
"""

from collections.abc import Callable

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.geo import geodesic
from hopscope.models.diffraction.obstacles import Obstacles
from hopscope.models.diffraction.smooth_earth import line_from_moments, moment_terms
from hopscope.models.p452.clutter import BARE_KM
from hopscope.models.p452.geometry import Ends, Geometry, analyse
from hopscope.terrain.ground import HeightGrid

_TRUE_POINTS = 4
_BLOCKS_A_LEVEL = 4
_NODES = (1 - np.cos(np.linspace(0, np.pi, 5))) / 2
_POLYNOMIAL = np.linalg.inv(np.vander(_NODES))


class Radials:
    """A fan of terrain profiles from one station, one for each azimuth.

    `cover` gives the clutter's height at latitudes and longitudes. With it, the peaks of the clutter's top count too.
    """

    def __init__(
        self,
        ground: HeightGrid,
        lat: float,
        lon: float,
        azimuth_deg: Floats,
        step_km: float,
        reach_km: float,
        cover: Callable[[Floats, Floats], Floats] | None = None,
    ) -> None:
        self._ground = ground
        self._step_km = step_km
        count = max(int(reach_km / step_km) + 2, 4)
        self._levels = max(int(np.ceil(np.log2(max(reach_km / step_km / (_BLOCKS_A_LEVEL - 1), 1)))), 1)
        self.distance_km = step_km * np.arange(count)
        # A geodesic is smooth on the grid, so a polynomial through a few of its points serves.
        exact = geodesic.forward(lat, lon, azimuth_deg[:, None], 1000 * self.distance_km[-1] * _NODES)
        self.row, self.col = (_through(index, count) for index in ground.grid.index(*exact))
        heights_m = self._bilinear_m(self.row, self.col)
        missing = np.isnan(heights_m)
        self.known_km = step_km * np.where(missing.any(axis=1), missing.argmax(axis=1), count)
        """How far each radial runs before its terrain gives out."""
        self.heights_m = heights_m = np.nan_to_num(heights_m)
        self._moments = [np.cumsum(terms, axis=1) for terms in moment_terms(self.distance_km, heights_m)]

        self._cover = cover
        self._surfaces_m = [heights_m]
        if cover:
            self._cover_m = self._cover_at(cover, self.row, self.col) * (self.distance_km >= BARE_KM)
            self._surfaces_m.append(heights_m + self._cover_m)
        self._peaks = [self._peaks_of(surface_m) for surface_m in self._surfaces_m]
        self._blocks = _blocks_behind(count, self._levels)

    def _peaks_of(self, surface_m: Floats) -> Ints:
        """List each radial's samples, then the highest in each whole block of 2 samples, of 4, and so on."""
        index = np.broadcast_to(np.arange(surface_m.shape[1], dtype=np.int32), surface_m.shape)
        peaks_m = surface_m.copy()
        peaks_m[:, 0] = -np.inf  # the station itself is no obstacle
        levels = [index]
        for _ in range(self._levels):
            second = peaks_m[:, 1::2] > peaks_m[:, :-1:2]
            index = np.where(second, index[:, 1::2], index[:, :-1:2])
            peaks_m = np.maximum(peaks_m[:, 1::2], peaks_m[:, :-1:2])
            levels.append(index)
        return np.concatenate(levels, axis=1)

    def horizons(self, antenna_m: float, radius_km: float) -> Ints:
        """Find, for each surface and each point of each radial, the index of the station's horizon up to there."""
        km = self.distance_km[1:].astype(np.float32)
        slopes = (np.array(self._surfaces_m)[..., 1:] - antenna_m) / km - 500 * km / radius_km
        highest = slopes >= np.maximum.accumulate(slopes, axis=-1)
        return np.maximum.accumulate(highest * np.arange(1, km.size + 1, dtype=np.int32), axis=-1)

    def geometry(
        self,
        ray: Ints,
        row: Ints,
        col: Ints,
        length_km: Floats,
        horizons: Ints,
        ends_m: tuple[float, float, float],
        ae: Floats,
    ) -> Geometry:
        """Find the P.452 geometry of the path to each pixel, from its nearest radial.

        `ends_m` holds the altitude of the station's ground, its antenna's height, and the remote antenna's height.
        """
        count = self.distance_km.size
        step_km = self._step_km
        before = np.maximum((length_km / step_km).astype(np.intp), 2)  # the last sample short of the pixel
        last = np.maximum(before - _TRUE_POINTS, 1)
        blocks = self._blocks.take(last, axis=1) + ray * self._peaks[0].shape[1]
        index = np.concatenate([horizons[:, ray, last - 1], *(peaks.take(blocks) for peaks in self._peaks)])
        samples = index + ray * count

        length_km = length_km.astype(np.float32)
        steps = np.arange(1, _TRUE_POINTS + 1, dtype=np.float32)[:, None]
        back_km = np.minimum(step_km, length_km / (_TRUE_POINTS + 1)) * steps
        sample = ray * count + before
        places = [
            own.astype(np.float32) + back_km * ((axis.take(sample - 1) - axis.take(sample)) / step_km)
            for own, axis in ((row, self.row), (col, self.col))
        ]
        true_m = self._bilinear_m(*places)
        ground_m = self._ground.heights_m[row, col].astype(np.float32)
        true_m = np.where(np.isnan(true_m), ground_m, true_m)
        peaks_km = np.minimum(index.astype(np.float32) * step_km, length_km - back_km[0])
        near_km = np.concatenate([peaks_km, length_km - back_km])
        heights_m = np.concatenate([self.heights_m.take(samples), true_m])

        v1, v2 = (sums[ray, before - 1] for sums in self._moments)
        first_m, second_m = (end_m.astype(np.float32) for end_m in line_from_moments(v1, v2, before * step_km))
        station_ground_m, station_height_m, remote_height_m = ends_m
        grounds_m = np.full(ray.shape, station_ground_m, np.float32), ground_m
        ends = Ends(grounds_m, (station_height_m, remote_height_m), (first_m, second_m))
        cover_m = None
        if self._cover:
            cover_m = np.concatenate([self._cover_m.take(samples), self._cover_at(self._cover, *places)])
            cover_m = (cover_m * (near_km >= BARE_KM) * (near_km <= length_km - BARE_KM)).T
        # Transposed, so that each maximum runs over whole rows of pixels.
        return analyse(Obstacles(near_km.T, length_km), heights_m.T, ends, ae, cover_m)

    def position(self, row: Floats, col: Floats) -> tuple[Floats, Floats]:
        """Give the latitudes and longitudes of places on the ground's grid."""
        return self._ground.grid.position(row.astype(float), col.astype(float))

    def _cover_at(self, cover: Callable[[Floats, Floats], Floats], row: Floats, col: Floats) -> Floats:
        return cover(*self.position(row, col)).astype(np.float32)

    def _bilinear_m(self, row: Floats, col: Floats) -> Floats:
        heights_m = self._ground.heights_m
        rows, cols = heights_m.shape
        top, left = (np.clip(np.floor(index), 0, count - 2) for index, count in ((row, rows), (col, cols)))
        down, right = np.clip(row - top, 0, 1), np.clip(col - left, 0, 1)
        first = top.astype(np.intp) * cols + left.astype(np.intp)
        a, b, c, d = (heights_m.ravel()[offset:].take(first) for offset in (0, 1, cols, cols + 1))
        upper = a + right * (b - a)
        return upper + down * (c + right * (d - c) - upper)


def _through(at_nodes: Floats, count: int) -> Floats:
    """Give even steps along the polynomial through each row's values at the nodes.

    It is no matrix product, because BLAS would start threads that take the cores from the other workers.
    """
    terms = (at_nodes[:, None] * _POLYNOMIAL).sum(axis=-1).astype(np.float32)
    shares = np.linspace(0, 1, count, dtype=np.float32)
    values = np.zeros((len(terms), count), np.float32)
    for term in terms.T:
        values *= shares
        values += term[:, None]
    return values


def _blocks_behind(count: int, levels: int) -> Ints:
    """Choose the blocks that stand for a radial up to each sample, as columns of what `Radials._peaks_of` gives."""
    last = np.arange(count)
    chosen = []
    start = 0
    for level in range(1, levels + 1):
        start += count >> (level - 1)
        whole = (last + 1) >> level
        # The peak of a level's newest block is already among those of the level below.
        blocks = [np.maximum(whole - 1 - back, 0) for back in range(min(level - 1, 1), _BLOCKS_A_LEVEL)]
        if level % 2:
            blocks.append(np.zeros_like(whole))
        chosen += [np.where(whole > 0, start + block, last) for block in blocks]
    return np.array(chosen)
