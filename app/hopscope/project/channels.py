"""Channel plans: pairs of frequencies, one in each half of a band. No numpy: the page imports this."""

from collections.abc import Sequence
from dataclasses import dataclass

from hopscope.errors import InputError
from hopscope.project.field import Field, check_given
from hopscope.project.link.link import FIELDS

_MHZ = FIELDS["frequency_mhz"].limits
_WIDTH = FIELDS["bandwidth_mhz"].limits

# fmt: off
CHANNEL_FIELDS = {
    field.name: field
    for field in (
        Field("plan", "Plan", help="Its name. Without it, the file's.", aliases=("plan", "planname", "band")),
        Field("channel", "Channel", help="Its name.", required=True,
              aliases=("channel", "ch", "chid", "channelid", "channelidlo")),
        Field("low_mhz", "Low frequency", "MHz", _MHZ, required=True,
              aliases=("low", "lo", "lower", "lowfrequency", "frequencylow", "txfrequencylo", "go")),
        Field("high_mhz", "High frequency", "MHz", _MHZ, required=True,
              aliases=("high", "hi", "upper", "highfrequency", "frequencyhigh", "txfrequencyhi", "return")),
        Field("bandwidth_mhz", "Bandwidth", "MHz", _WIDTH, aliases=FIELDS["bandwidth_mhz"].aliases),
    )
}
PLAN_FIELDS = {
    field.name: field
    for field in (
        Field("name", "Name", help="The name of the plan.", required=True),
        Field("first_mhz", "First channel", "MHz", _MHZ, help="The first channel's low frequency.", required=True),
        Field("spacing_mhz", "Channel spacing", "MHz", _WIDTH, help="Also each channel's bandwidth.", required=True),
        Field("duplex_mhz", "Duplex spacing", "MHz", (0, 50000), help="From a channel's low frequency to its high one.",
              required=True),
        Field("count", "Channels", "", (1, 2000), help="How many pairs of frequencies it has.", required=True),
    )
}
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Channel:
    """One channel of a plan: a low and a high frequency, one for each direction of a link."""

    channel: str
    low_mhz: float
    high_mhz: float
    bandwidth_mhz: float | None = None
    plan: str | None = None

    def __post_init__(self) -> None:
        check_given(self, CHANNEL_FIELDS)
        if self.high_mhz < self.low_mhz:
            raise InputError(f"high_mhz is {self.high_mhz:.10g}, which is below low_mhz")

    def columns(self, high_end: str) -> dict[str, float | str]:
        """Give a link's columns on this channel, when end `a` or `b` transmits high.

        The channel's name gets the ending H or L, for the half in which A transmits.
        """
        if high_end not in ("a", "b"):
            raise InputError(f"the end that transmits high is '{high_end}'; it must be a or b")
        a_mhz, b_mhz = (self.high_mhz, self.low_mhz) if high_end == "a" else (self.low_mhz, self.high_mhz)
        name = f"{self.channel}{'H' if high_end == 'a' else 'L'}"
        return {"channel": name, "frequency_mhz": a_mhz, "frequency_b_mhz": b_mhz}


def channel_plan(name: str, *, first_mhz: float, spacing_mhz: float, duplex_mhz: float, count: float) -> list[Channel]:
    """Make a plan of evenly spaced channels, numbered from 1.

    Returns a list of `Channel`, each with `low_mhz`, `high_mhz` and `bandwidth_mhz`, for `search_channels`. `first_mhz`
    is the low frequency of channel 1. `spacing_mhz` is both the step and the bandwidth. Each high frequency is
    `duplex_mhz` above the low one. Raises `InputError` for a value out of range, or if the channels do not fit in the
    duplex spacing.

    See docs/interference.md.
    """
    given = {"first_mhz": first_mhz, "spacing_mhz": spacing_mhz, "duplex_mhz": duplex_mhz, "count": count}
    for key, value in given.items():
        PLAN_FIELDS[key].check(value)
    if count % 1:
        raise InputError(f"count is {count:g}; it must be a whole number")
    if 0 < duplex_mhz < count * spacing_mhz - 1e-6:
        raise InputError(f"{count:g} channels of {spacing_mhz:g} MHz do not fit in the duplex spacing")
    lows_mhz = (round(first_mhz + number * spacing_mhz, 6) for number in range(int(count)))
    return [
        Channel(plan=name, channel=str(n), low_mhz=mhz, high_mhz=round(mhz + duplex_mhz, 6), bandwidth_mhz=spacing_mhz)
        for n, mhz in enumerate(lows_mhz, 1)
    ]


def plan_named(channels: Sequence[Channel], name: str | None) -> list[Channel]:
    """Pick out the channels of one plan. The name may be None if there is only one plan."""
    names = list(dict.fromkeys(channel.plan or "" for channel in channels))
    if not names:
        raise InputError("there is no channel plan; create one, or add its file")
    if name is None and len(names) == 1:
        return list(channels)
    if name not in names:
        raise InputError(f"choose a plan from {', '.join(names)}")
    return [channel for channel in channels if channel.plan == name]


def channel_named(plan: Sequence[Channel], name: str) -> Channel:
    """Find a channel of a plan by its name, in upper or lower case."""
    for channel in plan:
        if channel.channel.lower() == name.lower():
            return channel
    raise InputError(f"the plan has no channel '{name}'. It runs from {plan[0].channel} to {plan[-1].channel}")
