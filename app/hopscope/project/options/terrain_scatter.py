"""How a terrain-scatter study is run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from hopscope.models.f1096.coefficients import LIMITS_DB
from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS
from hopscope.project.structure import Structure
from hopscope.terrain.land_cover import LandCover

GAMMA = Field("gamma_db", "Scattering coefficient", "dB", LIMITS_DB)
OPTION_FIELDS = {
    item.name: item
    for item in (
        GAMMA,
        FIELDS["k_factor"],
        Field("tolerance_db", "Tolerance", "dB", (0, 10)),
        Field("range_km", "Range", "km", (1, 300)),
        Field("stride", "Stride", "", (1, 64)),
        Field("method", "Method", choices=("bounded", "exact", "sector")),
    )
}


@dataclass(frozen=True, kw_only=True)
class ScatterOptions:
    method: Literal["bounded", "exact", "sector"] = "bounded"
    tolerance_db: float = 0.41
    gamma_db: float | None = None
    """For all ground, or with land cover for the classes that have no value. None assumes −16 dB."""
    k_factor: float = 4 / 3
    annex3: bool = False
    range_km: float = 100.0
    """Terrain counts at least this far around both stations."""
    stride: int = 1
    """Use every nth terrain sample: quick and coarse."""
    land_cover: LandCover | None = None
    gamma_table_db: Mapping[int, float] = field(default_factory=dict)
    """γ by land-cover class, over the values of Table 1."""
    structures: Sequence[Structure] = ()

    def __post_init__(self) -> None:
        for name, item in OPTION_FIELDS.items():
            if (value := getattr(self, name)) is not None:
                item.check(value)
        for gamma_db in self.gamma_table_db.values():
            GAMMA.check(gamma_db)
