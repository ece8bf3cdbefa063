"""The scattering coefficients γ of F.1096 Table 1. No numpy: the page imports this."""

RESIDENTIAL_DB = -8.0
COMMERCIAL_DB = -7.0
DECIDUOUS_DB = -16.0
MIXED_FOREST_DB = -20.0
STRUCTURE_DB = 10.4

DEFAULT_DB = DECIDUOUS_DB
LIMITS_DB = (-100.0, 30.0)
