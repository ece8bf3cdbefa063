"""The methods and classes that a link's columns choose from. No numpy: the page imports this."""

MULTIPATH_METHODS = (
    *("P.530-17", "P.530-18", "P.530-9/12", "P.530-7/8", "P.530-6"),
    *("Vigants-Barnett", "KQ", "KQ with roughness"),
)
# Bits in a block, and blocks in a second (G.826, and G.829 for the section).
SDH_BLOCKS = {
    "VC-11": (832, 2000),
    "VC-12": (1120, 2000),
    "VC-2": (3424, 2000),
    "VC-3": (6120, 8000),
    "VC-4": (18792, 8000),
    "STM-1": (19940, 8000),
    "STM-1 G.829": (801, 192000),
}
LOCATION_SIGMA_DB = {
    "open": 4.0,
    "water": 1.0,
    "wetland": 2.0,
    "snow": 2.0,
    "forest": 6.0,
    "residential": 8.0,
    "urban": 10.0,
    "commercial": 12.0,
}
