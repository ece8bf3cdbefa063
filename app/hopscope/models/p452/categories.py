"""The clutter categories of P.452-17, and ITU's rain zones. No numpy: the page imports this."""

# Table 4: nominal height in m, and distance in km.
CLUTTER_CATEGORIES = {
    "sparse": (4.0, 0.1),
    "village": (5.0, 0.07),
    "deciduous": (15.0, 0.05),
    "coniferous": (20.0, 0.05),
    "rain-forest": (20.0, 0.03),
    "suburban": (9.0, 0.025),
    "dense-suburban": (12.0, 0.02),
    "urban": (20.0, 0.02),
    "dense-urban": (25.0, 0.02),
    "high-rise": (35.0, 0.02),
    "industrial": (20.0, 0.05),
}

# fmt: off
# ITU's rain zones (P.837-1), as the Pathloss 5 manual tabulates them: mm/h exceeded for these shares of the year.
# Zone P has 250 mm/h at 0.001 %, where the manual prints 240.
RAIN_ZONE_PCT = (1.0, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001)
RAIN_ZONES_MM_H = {
    "A": (0.1, 0.8, 2, 5, 8, 14, 22), "B": (0.5, 2, 3, 6, 12, 21, 32), "C": (0.7, 2.8, 5, 9, 15, 26, 42),
    "D": (2.1, 4.5, 8, 13, 19, 29, 42), "E": (0.6, 2.4, 6, 12, 22, 41, 70), "F": (1.7, 4.5, 8, 15, 28, 54, 78),
    "G": (3, 7, 12, 20, 30, 45, 65), "H": (2, 4, 10, 18, 32, 55, 83), "J": (8, 13, 20, 28, 35, 45, 55),
    "K": (1.5, 4.2, 12, 23, 42, 70, 100), "L": (2, 7, 15, 33, 60, 105, 150), "M": (4, 11, 22, 40, 63, 95, 120),
    "N": (5, 15, 35, 65, 95, 140, 180), "P": (12, 34, 65, 105, 145, 200, 250), "Q": (24, 49, 72, 96, 115, 142, 170),
}
# fmt: on
