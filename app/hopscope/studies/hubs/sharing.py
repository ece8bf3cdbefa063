"""Choosing a sector for each subscriber, so that no sector has more to carry than it can."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from hopscope.phrases import phrase
from hopscope.project.hubs import HubOptions
from hopscope.studies.hubs.beams import Beam
from hopscope.studies.hubs.trials import Trial

_FULL = 1 + 1e-9


def demands_mbps(trial: Trial, options: HubOptions) -> tuple[float, float]:
    """Give what a trial's subscriber needs, down and up."""
    far = trial.hop.subscriber
    down_mbps = options.number("demand_mbps") if far.demand_mbps is None else far.demand_mbps
    return down_mbps, options.number("demand_up_mbps") if far.demand_up_mbps is None else far.demand_up_mbps


def time_shares(trial: Trial, options: HubOptions) -> tuple[float, float]:
    """Give the shares of the sector's time that a subscriber's demand takes, down and up. Unknown rates give 0."""
    down_mbps, up_mbps = demands_mbps(trial, options)
    down, up = trial.down.rate_mbps, trial.up.rate_mbps
    return down_mbps / down if down else 0.0, up_mbps / up if up else 0.0


def airtime(beam: Beam, down: float, up: float) -> float:
    """Join the shares of both directions. They add up if they take turns on one channel."""
    return down + up if beam.is_time_shared else max(down, up)


@dataclass
class Load:
    """The subscribers of one sector, and the shares of its time that they take after contention."""

    trials: list[Trial] = field(default_factory=list)
    down: float = 0.0
    up: float = 0.0


class Sharing:
    """The `chosen` trial of each subscriber by its index, the sectors' `loads`, and why others were `refused`.

    Subscribers that have a sector already go first, then those with the fewest sectors to choose from, and then those
    that take the least time.
    """

    def __init__(self, trials: Iterable[Trial], options: HubOptions) -> None:
        self._options = options
        self.chosen: dict[int, Trial] = {}
        self.loads: dict[Beam, Load] = defaultdict(Load)
        self.refused: list[tuple[Trial, str]] = []
        choices = defaultdict(list)
        for trial in sorted(trials, key=_preference):
            choices[trial.hop.index].append(trial)
        for own in sorted(choices.values(), key=self._turn):
            for trial in own:
                if refusal := self._take(trial):
                    self.refused.append((trial, refusal))
                else:
                    break

    def _turn(self, own: list[Trial]) -> tuple[bool, int, float, int]:
        best = own[0]
        return not is_present(best), len(own), sum(time_shares(best, self._options)), best.hop.index

    def _take(self, trial: Trial) -> str:
        """Add a subscriber to its trial's sector, or else say why that cannot be."""
        beam = trial.hop.beam
        load, sector = self.loads[beam], beam.sector
        down, up = time_shares(trial, self._options)
        if airtime(beam, down, up) > _FULL:
            words = (
                "Its demand is more than {sector} can give it alone, which is {down:.0f} Mbit/s down or {up:.0f} up."
            )
            return phrase(words, sector=sector.label, down=trial.down.rate_mbps or 0, up=trial.up.rate_mbps or 0)
        if sector.max_subscribers and len(load.trials) + 1 > sector.max_subscribers:
            return f"{sector.label} already has its {sector.max_subscribers:g} subscribers."
        contention = self._options.number("contention")
        down, up = load.down + down / contention, load.up + up / contention
        if airtime(beam, down, up) > _FULL:
            words = "{sector} is full: with this subscriber it would need {needed:.1f} % of its time."
            return phrase(words, sector=sector.label, needed=max(100 * airtime(beam, down, up), 100.1))
        load.trials.append(trial)
        load.down, load.up = down, up
        self.chosen[trial.hop.index] = trial
        return ""


def is_present(trial: Trial) -> bool:
    """Tell whether a trial's sector is the one that its subscriber has already."""
    far, sector = trial.hop.subscriber, trial.hop.beam.sector
    return far.serving_hub == sector.hub and far.serving_sector in (None, sector.name)


def _preference(trial: Trial) -> tuple[bool, float, float]:
    """Rank a subscriber's sectors: its present one, then the lowest mast, and then the greatest margin."""
    return not is_present(trial), trial.hop.height_m, -trial.margin_db
