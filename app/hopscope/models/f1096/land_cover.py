"""The land-cover classes that match the rows of F.1096 Table 1."""

from hopscope.models.f1096.coefficients import COMMERCIAL_DB, DECIDUOUS_DB, MIXED_FOREST_DB, RESIDENTIAL_DB
from hopscope.terrain.land_cover import CORINE_GRID_CODES

_CORINE = {111: RESIDENTIAL_DB, 112: RESIDENTIAL_DB, 121: COMMERCIAL_DB, 311: DECIDUOUS_DB, 313: MIXED_FOREST_DB}
TABLE_1_DB: dict[str, dict[int, float]] = {
    "nlcd": {22: RESIDENTIAL_DB, 23: RESIDENTIAL_DB, 24: COMMERCIAL_DB, 41: DECIDUOUS_DB, 43: MIXED_FOREST_DB},
    # "Tree cover" does not say which forest, so it stays assumed.
    "worldcover": {50: RESIDENTIAL_DB},
    "corine": _CORINE,
    "corine-grid": {CORINE_GRID_CODES[code]: gamma_db for code, gamma_db in _CORINE.items()},
}
"""γ by legend and class."""
