"""The links of a report, each with its two ends, and what else the report rests on."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from hopscope.formats.tables.sheet import listed
from hopscope.project.bands import band_at
from hopscope.project.field import ENDS, End, other_end
from hopscope.project.link.link import columns_at
from hopscope.project.verdict import Check
from hopscope.reports.core import units
from hopscope.reports.core.blocks import Aside, Heading, Jump, Text
from hopscope.reports.core.numbers import Figure, headline_availability, styled
from hopscope.reports.customer.options import ReportOptions
from hopscope.reports.link import headline, summary, working
from hopscope.studies.link.analysis import LinkResult
from hopscope.studies.link.direction import Direction
from hopscope.studies.network.results import LinkInterference, NetworkResult
from hopscope.terrain.mosaic import Terrain

_SECTION_ANCHORS = {"sheets": "link", "installation": "installation", "calculations": "calculations"}
_SAME_SITE_DECIMALS = 4  # of a degree


@lru_cache(maxsize=64)
def _shared_marks(_likeness: Hashable) -> dict[tuple[str, str], bool]:
    """Give the place where like links keep which of their figures are marked, because that is slow to find."""
    return {}


class ReportedEnd:
    """One end of a link: where it stands, what is on its mast, and what it sends and receives."""

    def __init__(self, link: "ReportedLink", letter: End) -> None:
        result = link.result
        names = columns_at(letter)
        self.link = link
        self.letter = letter
        self.columns = result._link.end(letter)
        self.site: str = self.columns.site or f"{result.link}:{letter}"
        self.lat: float = getattr(result, names.lat)
        self.lon: float = getattr(result, names.lon)
        self.ground_m: float = getattr(result, f"ground_{letter}_m")
        self.height_m: float = getattr(result, names.height_m)
        self.way_out = f"{letter}_to_{other_end(letter)}"
        self.way_in = f"{other_end(letter)}_to_{letter}"
        self.sends: Direction = getattr(result, self.way_out)
        self.receives: Direction = getattr(result, self.way_in)

    @property
    def title(self) -> str:
        """The end's letter, with its site if that has a name."""
        return f"{self.letter.upper()}: {self.columns.site}" if self.columns.site else self.letter.upper()

    @property
    def toward(self) -> str:
        """What the antenna looks at: the far site, or the nearest passive repeater."""
        at_a = self.letter == "a"
        if passives := self.link.result.passives:
            return str(passives[0 if at_a else -1]["name"])
        return self.link.ends[1 if at_a else 0].site

    @property
    def azimuth_deg(self) -> float:
        """Where the antenna is to point, from true north. A fixed azimuth takes the place of the path's."""
        fixed_deg = self.columns.aim_deg
        return float(getattr(self.link.result, f"azimuth_{self.letter}_deg") if fixed_deg is None else fixed_deg)

    @property
    def tilt_deg(self) -> float:
        """The antenna's angle above the horizontal, with any tilt away from the far end."""
        return float(self.sends.figures["vertical_angle_deg"] + (self.columns.tilt_deg or 0))

    @property
    def antenna(self) -> str | None:
        """The antenna's model, or else its size or the name of its pattern."""
        if self.columns.antenna or not self.columns.diameter_m:
            return self.columns.antenna or self.columns.pattern
        return f"{units.text(self.columns.diameter_m, 'm', 1)} dish"


class ReportedLink:
    """A link's result, with its place in the report and the action that is proposed for it."""

    def __init__(self, report: "Report", result: LinkResult, number: int) -> None:
        self.result = result
        self.name = result.link
        self.number = number
        self.action = report.actions.get(result.link)
        self.interference = report.interference_of(result)
        self.loaded = report.loaded.get(result.link)
        self.columns = result._link
        self.ends = [ReportedEnd(self, letter) for letter in ENDS]

    @cached_property
    def plain(self) -> dict[str, Any]:
        """The result's JSON."""
        return self.result.to_json()

    def anchor(self, section: str) -> str:
        """Name the place of the link's part in `sheets`, `installation` or `calculations`."""
        return f"{_SECTION_ANCHORS[section]}-{self.number}"

    def heading(self, before: str = "") -> Heading:
        """Head a section with the link's name, its sites and its verdict."""
        return Heading((before, self.name, " ", Aside(self.sites), " ", summary.state_badge(self.result.verdict)), 2)

    @property
    def sites(self) -> str:
        return f"{self.result.site_a or 'A'} – {self.result.site_b or 'B'}"

    @property
    def availability_pct(self) -> float:
        """The annual availability, with the interference of the other links if that is known."""
        interfered_pct = self.result.availability_with_interference_pct
        return self.result.availability_annual_pct if interfered_pct is None else interfered_pct

    @property
    def fade_margin_db(self) -> float:
        """The lesser of the two fade margins, without any interference."""
        return min(end.receives.fade_margin_db for end in self.ends)

    @cached_property
    def margins_left_db(self) -> dict[str, float]:
        """Each direction's fade margin, less what the known interference takes from it."""
        return headline.margins_left_db(self.plain, self.interference and self.interference._asdict())

    @property
    def margin_left_db(self) -> float:
        return min(self.margins_left_db.values())

    @property
    def is_interfered(self) -> bool:
        """Whether the other links take enough from this one to show."""
        if self.interference:
            return headline.is_degraded(self.interference._asdict())
        alone_pct = self.result.availability_annual_pct
        return headline_availability(self.availability_pct) != headline_availability(alone_pct)

    @cached_property
    def for_modes(self) -> dict[str, Any]:
        """The JSON of the result that gives the modulations: that with the other links, if there is one."""
        return self.loaded.to_json() if self.loaded else self.plain

    @property
    def has_modes_alone(self) -> bool:
        """Whether the capacity and the modulations leave out interference that would show."""
        return bool(self.result.a_to_b.states) and self.is_interfered and self.loaded is None

    @property
    def capacity_mbps(self) -> float | None:
        """The rate of the fastest modulation that meets the target, or else of the slowest. A dead link has 0."""
        mode = headline.capacity(self.for_modes)
        if mode is None:
            return None
        return mode.throughput_mbps if self.availability_pct > 0 else 0.0

    @property
    def causes(self) -> list[Check]:
        """The checks that give a caution or a failure its verdict."""
        verdict = self.result.verdict
        return [check for check in self.result.checks if check.state == verdict != "pass"]

    def check(self, name: str) -> Check:
        """Find one of the five checks."""
        return next(check for check in self.result.checks if check.check == name)

    def marked(self, figure: Text, key: str = "availability_annual_pct", way: str = "a_to_b") -> Text:
        """Give a figure its asterisk if the figure or column `key` of the glossary rests on an assumed value."""
        if (way, key) not in self._marks:
            self._marks[way, key] = working.is_assumed(self.plain, way, key)
        return working.marked(figure, self._marks[way, key])

    @cached_property
    def _marks(self) -> dict[tuple[str, str], bool]:
        return _shared_marks(working.likeness(self.plain))


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that a report of links is written from."""

    results: Sequence[LinkResult]
    options: ReportOptions = field(default_factory=ReportOptions)
    terrain: Terrain | None = None
    problems: Sequence[object] = ()
    network: NetworkResult | None = None
    """The study that gave the links their interference checks. It may hold other links too."""
    clear_air_only: bool = False
    """Says, in place of `network`, that those checks leave out scatter."""
    actions: Mapping[str, str] = field(default_factory=dict)
    """What is proposed for a link, by its name."""
    interference: Mapping[str, LinkInterference] = field(default_factory=dict)
    """What the other links do to a link, by its name, where `network` does not say so."""
    loaded: Mapping[str, LinkResult] = field(default_factory=dict)
    """A link's result at those levels of interference, by its name. See `with_loaded_results`."""

    def interference_of(self, result: LinkResult) -> LinkInterference | None:
        """Give what the other links do to a link, if its result was judged with that."""
        if result.availability_with_interference_pct is None:
            return None
        return self.interference.get(result.link) or (self.network.links.get(result.link) if self.network else None)

    @cached_property
    def links(self) -> list[ReportedLink]:
        """The links that are reported. Those of other operators count only as interferers."""
        own = (result for result in self.results if not result.other_operator)
        return [ReportedLink(self, result, number) for number, result in enumerate(own, 1)]

    @cached_property
    def in_need(self) -> list[ReportedLink]:
        """The links that need action: failures before cautions, and the least available first."""
        in_need = (link for link in self.links if link.causes)
        return sorted(in_need, key=lambda link: (link.result.verdict != "fail", link.availability_pct))

    @cached_property
    def sites(self) -> list[list[ReportedEnd]]:
        """The ends that stand on each site. A site is one name at one place, or one place without a name."""
        ends = defaultdict(list)
        for end in (end for link in self.links for end in link.ends):
            ends[end.columns.site, round(end.lat, _SAME_SITE_DECIMALS), round(end.lon, _SAME_SITE_DECIMALS)].append(end)
        return list(ends.values())

    @property
    def capacity_title(self) -> str:
        """The title of a column of capacities, which says so if they leave out interference."""
        return "Capacity, alone" if any(link.has_modes_alone for link in self.links) else "Capacity"

    def jump(self, link: ReportedLink) -> Text:
        """Give a link's name, which leads to its first section if it has any."""
        section = next((name for name in _SECTION_ANCHORS if name in self.options.sections), None)
        return Jump(link.name, link.anchor(section)) if section else link.name

    def named(self, links: Sequence[ReportedLink]) -> str:
        """Name some of the links in few words."""
        return "All" if len(links) == len(self.links) > 1 else listed([link.name for link in links], 8)

    def grouped(self, keys_of: Callable[[ReportedLink], Iterable[Any]]) -> dict[Any, list[ReportedLink]]:
        """List the links under each of the keys that they have."""
        groups = defaultdict(list)
        for link in self.links:
            for key in dict.fromkeys(keys_of(link)):
                groups[key].append(link)
        return groups


def band_name(link: ReportedLink) -> str:
    """Name a link's band, or give its frequency if it is in none of the usual ones."""
    mhz = link.result.a_to_b.frequency_mhz
    band = band_at(mhz)
    return band.name if band else f"{mhz / 1000:.3g} GHz"


def exact(value: float | None) -> Figure:
    """Show a value that was chosen and not computed, such as a frequency or a target, with all its digits."""
    return styled(value, ".10g")


def span(values: Iterable[float], unit: str, style: str = ".4g") -> str:
    """Write the one value that all have, or else the least and the greatest, in the chosen units."""
    shown = [units.shown(value, unit) for value in values]
    limits = dict.fromkeys(styled(float(format(limit(shown), style)), ".10g") for limit in (min, max))
    return f"{' to '.join(limits)} {units.name(unit)}".strip()
