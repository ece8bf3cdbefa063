"""A man-made scatterer."""

from dataclasses import dataclass

from hopscope.project.field import Field

STRUCTURE_FIELDS = {
    field.name: field
    for field in (
        Field("name", "Name", aliases=("name", "id", "structure")),
        Field("lat", "Latitude", "°", (-90, 90), aliases=("lat", "latitude"), required=True),
        Field("lon", "Longitude", "°", (-180, 180), aliases=("lon", "long", "lng", "longitude"), required=True),
        Field("height_m", "Height", "m", (0.01, 1000), aliases=("height",), required=True),
        Field("width_m", "Width", "m", (0.01, 2000), aliases=("width",), required=True),
    )
}


@dataclass(frozen=True, kw_only=True)
class Structure:
    """Stands on the ground, and shows the same width in every direction."""

    lat: float
    lon: float
    height_m: float
    width_m: float
    name: str = "Structure"

    def __post_init__(self) -> None:
        for name, field in STRUCTURE_FIELDS.items():
            field.check(getattr(self, name))
