"""The smallest passive repeater that closes a link's budget at a relay's place."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import Any

from hopscope.geo import geodesic
from hopscope.phrases import Phrase, phrase
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.project.passive import Passive
from hopscope.project.verdict import State, verdict_of
from hopscope.studies.cures import levels, wording
from hopscope.studies.cures.neighbours import Neighbours
from hopscope.studies.cures.trial import Changes, Design, Trial, tried
from hopscope.studies.link.passives import has_passives
from hopscope.studies.sight.hops import DIRECT_PATH_COLUMNS, RelaySite
from hopscope.terrain.mosaic import Terrain

_FACES_M = ((3.0, 2.4), (4.9, 3.0), (6.1, 4.9), (9.8, 6.1), (12.2, 9.1))  # 8 × 10 ft to 30 × 40 ft
_HIGHEST_FACE_M = 15.0
_WIDEST_DEG = 130.0
_LOSS_DB = 1.0


@dataclass(frozen=True)
class PassiveOffer:
    """A passive repeater with which the link does not fail."""

    text: Phrase
    row: dict[str, Any]
    """Its row in the table of passive repeaters."""
    changes: Changes
    """The link's columns to empty, because they hold only for the straight path."""
    verdict: State
    availability_annual_pct: float
    fade_margin_db: float

    def to_json(self) -> dict[str, Any]:
        """Give the offer as plain values."""
        return vars(self) | wording.text_json("text", self.text)


class _WithPassive(Library):
    """A library with one more passive repeater."""

    def __init__(self, library: Library, passive: Passive) -> None:
        super().__init__(problems=library.problems)
        self._library = library
        self._passive = passive

    def named(self, kind: str) -> dict[str, Any]:
        files = self._library.named(kind)
        return files | {"proposed passive": [self._passive]} if kind == "passives" else files


def passive_at(
    link: Link, site: RelaySite, terrain: Terrain, library: Library, others: list[Link], options: NetworkOptions | None
) -> PassiveOffer | None:
    """Find the smallest reflector, or else the smallest dishes back to back, with which the link does not fail."""
    if has_passives(link.link, library):
        return None
    design = Design(link, {name: None for name in DIRECT_PATH_COLUMNS if getattr(link, name) is not None})

    @cache
    def analysed(passive: Passive) -> Trial | None:
        trials = tried([design], terrain, _WithPassive(library, passive))
        return trials[0] if trials and verdict_of(trials[0].checks) != "fail" else None

    for sizes in filter(None, (_reflectors(link, site), _dishes(link, site, library))):
        passives = list(sizes)
        if not analysed(passives[-1]):
            continue
        for passive in passives[bisect_left(passives, True, key=lambda one: bool(analysed(one))) :]:
            trial = analysed(passive)
            if trial and (offer := _offer(trial, passive, sizes[passive], others, options)):
                return offer
    return None


def _reflectors(link: Link, site: RelaySite) -> dict[Passive, Phrase]:
    """List the usual faces by size. A large face cannot stand on a tall mast, or be struck at a grazing angle."""
    toward_a, toward_b = (
        float(geodesic.inverse(site.lat, site.lon, link.end(end).lat, link.end(end).lon).azimuth_deg) for end in ENDS
    )
    if site.height_m > _HIGHEST_FACE_M or abs(geodesic.wrap_longitude(toward_a - toward_b)) > _WIDEST_DEG:
        return {}
    return {
        _passive(link, site, type="single", width_m=width_m, face_height_m=high_m): phrase(
            "A reflector of {width:.1f m} × {high:.1f m}", width=width_m, high=high_m
        )
        for width_m, high_m in _FACES_M
        if high_m / 2 < site.height_m
    }


def _dishes(link: Link, site: RelaySite, library: Library) -> dict[Passive, Phrase]:
    return {
        _passive(link, site, type="back-to-back", gain_dbi=round(dish.gain_dbi - 0.05, 1)): phrase(
            "Two {size:.2g m} dishes back to back", size=dish.diameter_m
        )
        for dish in levels.dishes_at(library, link.frequency_mhz)
        if dish.diameter_m / 2 < site.height_m and dish.gain_dbi > 1
    }


def _passive(link: Link, site: RelaySite, **build: Any) -> Passive:
    place: dict[str, Any] = {"lat": site.lat, "lon": site.lon, "height_m": site.height_m}
    return Passive(link=link.link, name=site.name, loss_db=_LOSS_DB, **place, **build)


def _offer(
    trial: Trial, passive: Passive, what: Phrase, others: list[Link], options: NetworkOptions | None
) -> PassiveOffer | None:
    """Test a passive repeater among the other links. Gives None if it then fails."""
    checks, availability_pct = list(trial.checks), trial.figure("availability_annual_pct")
    if options:
        link = trial.design.link
        own = Neighbours(link, others, trial.group.path.terrain, trial.library, options).standings([link])[0].own
        checks.append(own.check)
        if own.availability_with_interference_pct is not None:
            availability_pct = own.availability_with_interference_pct
    offer = PassiveOffer(
        text=phrase("{what}, {height:.3g m} above the ground.", what=what, height=passive.height_m),
        row={name: value for name, value in vars(passive).items() if value is not None},
        changes=trial.design.changes,
        verdict=verdict_of(checks),
        availability_annual_pct=availability_pct,
        fade_margin_db=min(trial.sent(end, "fade_margin_db") for end in ENDS),
    )
    return None if offer.verdict == "fail" else offer
