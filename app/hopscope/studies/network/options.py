"""How a network study is run."""

from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.project.field import check_given
from hopscope.project.options.network import NETWORK_FIELDS
from hopscope.terrain.land_cover import LandCover


@dataclass(frozen=True, kw_only=True)
class NetworkOptions:
    """docs/interference.md describes each. None means: take the link's value, or assume one and say so."""

    mechanisms: str = "all"
    degradation_limit_db: float = 1.0
    long_term_pct: float = 20.0
    short_term_pct: float = 0.01
    cull_i_n_db: float | None = None
    scatter_cases: float | None = None
    cosite_m: float = 100.0
    cosite_isolation_db: float | None = None
    delta_n: float | None = None
    n0: float | None = None
    zones: str | None = None
    gamma_db: float | None = None
    rain_zone: str | None = None
    rain_height_km: float | None = None
    land_cover: LandCover | None = None

    def __post_init__(self) -> None:
        check_given(self, NETWORK_FIELDS)
        if self.short_term_pct > self.long_term_pct:
            raise InputError(f"short_term_pct is {self.short_term_pct:g}, which is above long_term_pct")

    def includes(self, scatter: str) -> bool:
        """`terrain` or `rain`."""
        return self.mechanisms == "all" or scatter in self.mechanisms.split()
