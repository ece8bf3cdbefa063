"""A building or tower that scatters, and the columns of a table of them."""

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
    """A building or tower that scatters, for `ScatterOptions.structures`.

    It stands on the ground at `lat` and `lon`, in WGS84 degrees, and is `height_m` high. It shows the same `width_m` in
    every direction. Raises `InputError` for a value out of range. See docs/terrain-scatter.md.
    """

    lat: float
    lon: float
    height_m: float
    width_m: float
    name: str = "Structure"

    def __post_init__(self) -> None:
        for name, field in STRUCTURE_FIELDS.items():
            field.check(getattr(self, name))
