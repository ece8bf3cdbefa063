"""The options of a mast's map and of the search for a relay. No numpy: the page imports this."""

import math
from dataclasses import replace

from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS
from hopscope.project.site import SITE_FIELDS

MAP_SUFFIXES = (".tif", ".tiff", ".kmz")
USUAL_RADIUS_KM = 30.0
USUAL_RELAY_MAST_M = 60.0
_LEAST_MARGIN_KM, _MOST_MARGIN_KM = 8, 20

# fmt: off
MAST_FIELDS = {
    field.name: field
    for field in (
        SITE_FIELDS["height_m"],
        replace(FIELDS["frequency_mhz"], default=6000.0, required=False, help="It sets the width of the Fresnel zone."),
        Field("radius_km", "Radius", "km", (0.1, 200), USUAL_RADIUS_KM, "The map ends sooner where the terrain does."),
        replace(FIELDS["clearance_target_f1"], help="In radii of the first Fresnel zone. 0 is a bare line of sight."),
        FIELDS["k_factor"],
    )
}
RELAY_FIELDS = {
    field.name: field
    for field in (
        Field("height_m", "Highest relay mast", "m", (0.1, 2000), USUAL_RELAY_MAST_M,
              "With an antenna this high, both hops meet the clearance target. Each relay gets only what it needs."),
        Field("margin_km", "Search around the link", "km", (0.1, 100), None,
              f"Without it, half the link's length, but from {_LEAST_MARGIN_KM} to {_MOST_MARGIN_KM} km."),
    )
}
# fmt: on


def usual_margin_km(length_km: float) -> float:
    """Give how far around a link a relay is sought, in whole kilometres."""
    return float(min(max(math.ceil(length_km / 2), _LEAST_MARGIN_KM), _MOST_MARGIN_KM))
