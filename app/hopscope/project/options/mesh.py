"""The options of the search for links, and of a proposed network. No numpy: the page imports this."""

from dataclasses import dataclass, replace

from hopscope.errors import InputError
from hopscope.project.bands import BANDS, Band
from hopscope.project.field import Field, check_given
from hopscope.project.link.link import FIELDS

LONGEST_KM = 1000.0
"""At the standard K, no two masts on Earth see each other over this distance."""
USUAL_BANDS = ("Lower 6 GHz", "11 GHz", "18 GHz", "23 GHz")

# fmt: off
FIND_FIELDS = {
    field.name: field
    for field in (
        replace(FIELDS["frequency_mhz"], help="The Fresnel zone is that of this frequency."),
        Field("max_km", "Longest hop", "km", (0.001, LONGEST_KM), help="Without it, every pair is checked."),
        FIELDS["clearance_target_f1"],
        FIELDS["k_factor"],
    )
}
PROPOSAL_FIELDS = {
    field.name: field
    for field in (
        Field("layout", "Layout", default="tree", choices=("tree", "rings"),
              help="A tree costs least. Rings survive the loss of any one link."),
        Field("gateway", "Gateway", help="A site's name. Without it, the site with the most clear paths."),
        replace(FIELDS["availability_target_pct"], help="Of each hop: annual, each direction."),
        Field("bands", "Bands", group="equipment",
              help="Such as `11, 18`, in GHz. Without it, that of the frequency, and 6, 11, 18 and 23 GHz."),
        replace(FIELDS["bandwidth_mhz"], default=None, group="equipment",
                help="The least width of a channel. Without it, the usual one of each band."),
        replace(FIELDS["max_eirp_dbm"], group="equipment"),
        replace(FIELDS["max_rx_dbm"], group="equipment"),
    )
}
# fmt: on


@dataclass(frozen=True, kw_only=True)
class FindOptions:
    """What a path between two sites must meet. None means that the usual value is assumed."""

    frequency_mhz: float
    max_km: float | None = None
    clearance_target_f1: float | None = None
    k_factor: float | None = None

    def __post_init__(self) -> None:
        check_given(self, FIND_FIELDS)

    def number(self, name: str) -> float:
        """Give an option's value, or else the one that is assumed."""
        value = getattr(self, name)
        return float(FIND_FIELDS[name].default or 0 if value is None else value)


@dataclass(frozen=True, kw_only=True)
class ProposalOptions:
    """What a proposed network must meet. docs/find-links.md describes each option."""

    layout: str = "tree"
    gateway: str | None = None
    availability_target_pct: float | None = None
    bands: str | None = None
    bandwidth_mhz: float | None = None
    max_eirp_dbm: float | None = None
    max_rx_dbm: float | None = None

    def __post_init__(self) -> None:
        check_given(self, PROPOSAL_FIELDS)
        self.named_bands()

    def named_bands(self) -> list[Band]:
        """List the bands that `bands` names. Raises `InputError` for one that is not built in."""
        known = {_plain(name): band for name, band in BANDS.items()} | {"6": BANDS["Lower 6 GHz"]}
        names = [name.strip() for name in (self.bands or "").replace(";", ",").split(",") if name.strip()]
        for name in names:
            if _plain(name) not in known:
                raise InputError(f"bands has '{name}'; write some of these, with commas: {', '.join(BANDS)}")
        return list(dict.fromkeys(known[_plain(name)] for name in names))


def _plain(name: str) -> str:
    return "".join(name.casefold().split()).removesuffix("ghz")
