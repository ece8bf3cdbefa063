"""The channels, radio and dishes that a proposed hop can get in each band."""

from collections import defaultdict
from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.project.bands import BANDS, Band, RadioChoice, band_at
from hopscope.project.channels import Channel
from hopscope.project.library import Library
from hopscope.project.options.mesh import USUAL_BANDS, ProposalOptions
from hopscope.project.standard_plans import PLANS
from hopscope.studies.common.generic_catalogue import family_states
from hopscope.studies.cures.levels import Dish, dishes_at

_NOMINAL_WIDTH = 0.98  # a plan's spacing is often a little under the radios' nominal width
_MOST_SPACED_CHANNELS = 16


@dataclass(frozen=True, eq=False)
class Outfit:
    """What is offered in one band."""

    radio: RadioChoice
    channels: list[Channel]
    """From the lowest up."""
    dishes: list[Dish]
    """From the smallest up."""
    preferred: bool
    """Whether it is the band of the frequency that the user gave."""

    @property
    def band(self) -> Band:
        """The band of the radio and the channels."""
        return self.radio.band

    @property
    def plan(self) -> str | None:
        """The name of the channel plan. None if no plan is known, so that the channels are only evenly spaced."""
        return self.channels[0].plan

    @property
    def power_dbm(self) -> float:
        """The radio's full power."""
        return family_states(self.radio)[0].tx_power_dbm


def outfits(frequency_mhz: float, options: ProposalOptions, library: Library) -> list[Outfit]:
    """List what is offered in each band that may be used. Raises `InputError` if no band has radios and dishes."""
    own = band_at(frequency_mhz)
    bands = options.named_bands() or list(dict.fromkeys(filter(None, [own, *(BANDS[name] for name in USUAL_BANDS)])))
    found = []
    for band in bands:
        least_mhz = _NOMINAL_WIDTH * (options.bandwidth_mhz or band.usual_width_mhz)
        widths_mhz = [mhz for mhz in band.widths_mhz if mhz >= least_mhz]
        dishes = dishes_at(library, (band.low_mhz + band.high_mhz) / 2)
        if widths_mhz and dishes:
            width_mhz = widths_mhz[0]
            channels = _own_plan(band, width_mhz, library) or _built_in_plan(band, width_mhz, frequency_mhz)
            channels = sorted(channels or _spaced(band, width_mhz), key=lambda channel: channel.low_mhz)
            found.append(Outfit(RadioChoice(band.classes[0], band, width_mhz), channels, dishes, band == own))
    if not found:
        raise InputError(f"no built-in radio for {', '.join(band.name for band in bands)} has channels that wide")
    return found


def _own_plan(band: Band, width_mhz: float, library: Library) -> list[Channel]:
    """Give the channels of the user's first plan that has wide enough ones in this band."""
    plans = defaultdict(list)
    for channel in library.rows("channel plan"):
        is_wide = (channel.bandwidth_mhz or width_mhz) >= _NOMINAL_WIDTH * width_mhz
        if is_wide and band.low_mhz <= channel.low_mhz and channel.high_mhz <= band.high_mhz:
            plans[channel.plan].append(channel)
    return next(iter(plans.values()), [])


def _built_in_plan(band: Band, width_mhz: float, frequency_mhz: float) -> list[Channel]:
    """Give the channels of the plan that has the user's frequency, or else of the narrowest that is wide enough."""
    plans = [plan for plan in PLANS if plan.band == band.name and plan.width_mhz >= _NOMINAL_WIDTH * width_mhz]
    plans.sort(key=lambda plan: (not plan.has_centre(frequency_mhz), plan.width_mhz, -plan.pairs))
    return plans[0].channels() if plans else []


def _spaced(band: Band, width_mhz: float) -> list[Channel]:
    """Lay channels side by side in each half of a band, with room for one between the halves."""
    span_mhz = band.high_mhz - band.low_mhz
    duplex_mhz = span_mhz / 2 if band.duplex else 0.0
    count = min(max(int((span_mhz - duplex_mhz) // width_mhz) - 1, 1), _MOST_SPACED_CHANNELS)
    lows_mhz = (band.low_mhz + (number + 0.5) * width_mhz for number in range(count))
    return [
        Channel(channel=str(number), low_mhz=mhz, high_mhz=mhz + duplex_mhz, bandwidth_mhz=width_mhz)
        for number, mhz in enumerate(lows_mhz, 1)
    ]
