"""Land-cover rasters and their legends."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field

import numpy as np

from hopscope.arrays import Floats, Ints
from hopscope.errors import Problem
from hopscope.terrain.raster import Raster

NO_CLASS = 0

# fmt: off
_CORINE = {
    111: "Continuous urban fabric", 112: "Discontinuous urban fabric", 121: "Industrial or commercial units",
    122: "Road and rail networks", 123: "Port areas", 124: "Airports", 131: "Mineral extraction sites",
    132: "Dump sites", 133: "Construction sites", 141: "Green urban areas", 142: "Sport and leisure facilities",
    211: "Non-irrigated arable land", 212: "Permanently irrigated land", 213: "Rice fields", 221: "Vineyards",
    222: "Fruit trees and berry plantations", 223: "Olive groves", 231: "Pastures",
    241: "Annual with permanent crops", 242: "Complex cultivation patterns",
    243: "Agriculture with natural vegetation", 244: "Agro-forestry areas", 311: "Broad-leaved forest",
    312: "Coniferous forest", 313: "Mixed forest", 321: "Natural grasslands", 322: "Moors and heathland",
    323: "Sclerophyllous vegetation", 324: "Transitional woodland-shrub", 331: "Beaches, dunes, sands",
    332: "Bare rocks", 333: "Sparsely vegetated areas", 334: "Burnt areas", 335: "Glaciers and perpetual snow",
    411: "Inland marshes", 412: "Peat bogs", 421: "Salt marshes", 422: "Salines", 423: "Intertidal flats",
    511: "Water courses", 512: "Water bodies", 521: "Coastal lagoons", 522: "Estuaries", 523: "Sea and ocean",
}
CORINE_GRID_CODES = {code: number for number, code in enumerate(_CORINE, 1)}
LEGENDS = {
    "nlcd": {
        11: "Open water", 12: "Perennial ice or snow", 21: "Developed, open space", 22: "Developed, low intensity",
        23: "Developed, medium intensity", 24: "Developed, high intensity", 31: "Barren land",
        41: "Deciduous forest", 42: "Evergreen forest", 43: "Mixed forest", 51: "Dwarf scrub", 52: "Shrub or scrub",
        71: "Grassland", 72: "Sedge", 73: "Lichens", 74: "Moss", 81: "Pasture or hay", 82: "Cultivated crops",
        90: "Woody wetlands", 95: "Herbaceous wetlands",
    },
    "worldcover": {
        10: "Tree cover", 20: "Shrubland", 30: "Grassland", 40: "Cropland", 50: "Built-up",
        60: "Bare or sparse vegetation", 70: "Snow and ice", 80: "Permanent water", 90: "Herbaceous wetland",
        95: "Mangroves", 100: "Moss and lichen",
    },
    "corine": _CORINE,
    "corine-grid": {CORINE_GRID_CODES[code]: name for code, name in _CORINE.items()},
}
# fmt: on
WATER_CLASSES = {"nlcd": [11], "worldcover": [80], "corine": [521, 522, 523], "corine-grid": [42, 43, 44]}
_FILLERS = {0, 48, 127, 128, 250, 255, 999}  # what these products store for "unclassified"


def legend_of(codes: Set[int], has_palette: bool) -> str | None:
    """Name the legend that a raster's values belong to, or give None if they look like elevations."""
    codes = codes - _FILLERS
    if len(codes) < (1 if has_palette else 3):
        return None
    # Lowland terrain can hold just the values 1 to 44, so that legend needs a palette.
    names = [name for name in LEGENDS if has_palette or name != "corine-grid"]
    return next((name for name in names if codes <= LEGENDS[name].keys()), None)


@dataclass(frozen=True, eq=False, repr=False)
class LandCover:
    """Land-cover rasters with one legend. `open_land_cover` makes one; `problems` lists the files left out."""

    legend: str
    rasters: Sequence[Raster]
    problems: list[Problem] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<LandCover legend={self.legend!r} rasters={len(self.rasters)} problems={len(self.problems)}>"

    def classes(self, lat: Floats, lon: Floats) -> Ints:
        """Look up the class code under each point of 1-D arrays. It is `NO_CLASS` where there is none."""
        codes = np.full(lat.shape, NO_CLASS)
        for raster in self.rasters:
            row, col = (np.floor(index + 0.5) for index in raster.grid.index(lat, lon))
            wanted = (codes == NO_CLASS) & (row >= 0) & (row < raster.grid.rows) & (col >= 0) & (col < raster.grid.cols)
            if wanted.any():
                found = raster.at(row[wanted].astype(np.intp), col[wanted].astype(np.intp))
                codes[wanted] = np.where(np.isin(found, list(LEGENDS[self.legend])), found, NO_CLASS)
        return codes
