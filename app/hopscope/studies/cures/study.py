"""Finding the cures of one link."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from hopscope.phrases import Phrase
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import NetworkOptions
from hopscope.project.options.reliability import SOLVE_FIELDS
from hopscope.project.verdict import State
from hopscope.studies.common.results import Result
from hopscope.studies.cures import wording
from hopscope.studies.cures.neighbours import Neighbours
from hopscope.studies.cures.search import CLEAR_AIR, Search, Tested
from hopscope.studies.cures.trial import Changes, as_it_is
from hopscope.studies.sight.design import Relay
from hopscope.terrain.mosaic import Terrain


@dataclass(frozen=True)
class Cure:
    """A change that mends a link, with its outcome."""

    text: Phrase
    """What to do, as one sentence."""
    changes: Changes
    """The new values of link columns, in metric units. None empties a column."""
    verdict: State
    """`pass` or `caution`, with the interference of the other links."""
    cautions: list[str]
    """The names of the checks that still have a caution."""
    availability_annual_pct: float
    """With the interference of the other links."""
    fade_margin_db: float

    def to_json(self) -> dict[str, Any]:
        """Give the cure as plain values, with `text_parts` if its text holds an amount."""
        return vars(self) | wording.text_json("text", self.text)


@dataclass(frozen=True, eq=False)
class Cures(Result):
    """The result of `find_cures`: a link's present `verdict`, its `cures`, best first, and any `advice`."""

    link: str
    verdict: State
    cures: list[Cure]
    advice: Phrase
    """What to do if there is no cure, or if a caution only asks for better data. It is empty otherwise."""
    with_tall_masts: Cure | None = None
    """If only masts over the assumed limit clear the path: the design with such masts. It is not among the cures."""
    blocked: bool = False
    """Whether the path lacks the clearance that the link's criteria ask for."""
    relay: Relay | None = None
    """The best route by way of a relay or two, if it was asked for and does not fail. Its hops replace the link."""

    @property
    def action(self) -> Phrase:
        """The best cure's text, or else the relay's, or else the advice. It is empty for a link that passes."""
        best = self.cures[0] if self.cures else self.relay
        return best.text if best else self.advice

    def to_json(self) -> dict[str, Any]:
        """Give the result as plain values, with `advice_parts` if the advice holds an amount."""
        cures = [cure.to_json() for cure in self.cures]
        tall = self.with_tall_masts and self.with_tall_masts.to_json()
        plain: dict[str, Any] = {"link": self.link, "verdict": self.verdict, "cures": cures, "with_tall_masts": tall}
        plain |= {"blocked": self.blocked, "relay": self.relay and self.relay.to_json()}
        return plain | wording.text_json("advice", self.advice)


def find_cures(
    link: Link,
    terrain: Terrain,
    library: Library = NO_FILES,
    *,
    others: Iterable[Link] = (),
    options: NetworkOptions | None = CLEAR_AIR,
    target_pct: float | None = None,
    tall_masts: bool = True,
    relay: bool = False,
) -> Cures:
    """Find up to three changes that mend a link which fails or has a caution.

    Returns `Cures`, whose `cures` are best first. Each has a `text`, the `changes` to the link's columns, and the
    `verdict` that the link then has. If there is none, `advice` says what else to do. A cure is tested against all five
    checks, and never makes the interference check of one of the `others` worse. `others` may be the whole table: a link
    of this one's name is left out. `options` are those of the interference check, which covers clear air unless they
    add scatter; None leaves it unchecked. With a `target_pct` above the link's own, the cures meet that availability
    too. `tall_masts` also seeks `with_tall_masts`, and `relay` seeks the best `relay` for a blocked path. Raises
    `InputError` if the link cannot be computed.

    See docs/cures.md.
    """
    others = list(others)
    strangers = [other for other in others if other.link != link.link]
    if len(others) - len(strangers) > 1 or link.other_operator:
        options = None  # such a link gets no interference check

    def start(own: Link) -> Search:
        neighbours = Neighbours(own, strangers, terrain, library, options) if options else None
        return Search(as_it_is(own, terrain, library), neighbours)

    search = as_typed = start(link)
    if target_pct is not None:
        SOLVE_FIELDS["target_pct"].check(target_pct)
        if target_pct > as_typed.now.trial.figure("availability_target_pct"):
            search = start(replace(link, availability_target_pct=target_pct))
    found = search.run()
    if search is not as_typed:  # the verdict of a cure is that of the table, which keeps its own target
        found = as_typed.test_again(found)
    cures = [_cure(as_typed.now, one) for one in found]
    advice = wording.advice(search, bool(cures))
    tall = _with_tall_masts(as_typed, start) if tall_masts and not cures else None
    blocked = not as_typed.masts.is_clear(as_typed.now.trial)
    route = None
    if relay and blocked:
        from hopscope.studies.sight.relays import relay_cure  # SciPy loads only when it is needed

        route = relay_cure(link, terrain, library, others, options)
    return Cures(link.link, as_typed.now.verdict, cures, advice, tall, blocked, route)


def _with_tall_masts(search: Search, start: Callable[[Link], Search]) -> Cure | None:
    """Mend a blocked link with the masts that it needs, if no tower height forbids them."""
    now = search.now.trial
    design = search.masts.beyond_usual_limit(now)
    if design is None:
        return None
    tested = search.test([design])
    if all(one.verdict == "fail" for one in tested):  # the masts are not enough
        tested = search.test(design.then(one.trial.design) for one in start(design.link).run()[:1])
    return next((_cure(search.now, one) for one in tested if one.verdict != "fail"), None)


def _cure(now: Tested, one: Tested) -> Cure:
    trial = one.trial
    loaded_pct = one.standing.own.availability_with_interference_pct
    return Cure(
        text=wording.action(now.trial, trial),
        changes=trial.design.changes,
        verdict=one.verdict,
        cautions=wording.cautions(one),
        availability_annual_pct=trial.figure("availability_annual_pct") if loaded_pct is None else loaded_pct,
        fade_margin_db=min(trial.sent(end, "fade_margin_db") for end in "ab"),
    )
