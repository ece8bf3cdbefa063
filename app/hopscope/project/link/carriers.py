"""The carriers of a link, each as a link of its own. No numpy: the page imports this."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.notes import Note, NoteKind, distinct
from hopscope.phrases import joined
from hopscope.project.field import ENDS
from hopscope.project.link.link import FIELDS, Link, columns_at

MOST_CHANNELS = 64
_SAME_BAND = 0.15  # as a share of the frequency
_ON_SEVERAL_FREQUENCIES = (None, "frequency", "hybrid", "quad")
_NUMBER = r"[-+]?\d+(?:\.\d*)?"
_CHANNEL = re.compile(
    rf"""(?P<tuning>
        (?P<frequency_mhz>{_NUMBER}) (?:\s*/\s*(?P<frequency_b_mhz>{_NUMBER}))? (?:\s*MHz)?
        (?:\s*(?P<polarization>H|V|dual|slant|circular))?
    )
    (?:[\s,]+(?:
        (?P<bandwidth_mhz>{_NUMBER})\s*MHz\s+wide
        | (?P<tx_power_dbm>{_NUMBER}) (?:/(?P<tx_power_b_dbm>{_NUMBER}))? \s*dBm
        | (?P<gain_a_dbi>{_NUMBER}) (?:/(?P<gain_b_dbi>{_NUMBER}))? \s*dBi
        | threshold\s+(?P<rx_threshold_dbm>{_NUMBER})\s*dBm
        | target\s+(?P<availability_target_pct>{_NUMBER})\s*%
    ))*
    (?:[\s,]+radio\s+(?P<radio>.+))?""",
    re.IGNORECASE | re.VERBOSE,
)
_POLARIZATIONS = {name.lower(): name for name in FIELDS["polarization"].choices}
# What was measured or listed for a link holds for its first carrier only.
_OF_THE_FIRST = (
    *("channel", "listed_availability_pct", "measured_rx_a_dbm", "measured_rx_b_dbm"),
    *("listed_rx_a_dbm", "listed_rx_b_dbm", "listed_margin_a_db", "listed_margin_b_db"),
)
_OF_THE_RADIO = (
    *("tx_power_dbm", "tx_power_b_dbm", "rx_threshold_dbm", "rx_threshold_b_dbm", "bandwidth_mhz", "max_rx_dbm"),
    *("noise_figure_db", "modulation", "lowest_modulation", "highest_modulation", "dispersive_margin_db"),
)

ASSUMED_PROTECTION = NoteKind(
    "assumed-protection-channel",
    "the other channels of frequency diversity lie above the link's own; if not, list them in more_channels",
    "assumption",
)
ASSUMED_DUPLEX = NoteKind(
    "assumed-duplex-spacing", "a further channel has the first one's spacing between A and B", "assumption"
)
ASSUMED_SAME_DISH = NoteKind(
    "assumed-same-dish", "a channel in another band has dishes of the same size as the first", "assumption"
)
ASSUMED_THRESHOLD = NoteKind(
    "assumed-threshold-by-width", "a further channel's threshold moves with its bandwidth", "assumption"
)


class Carrier(NamedTuple):
    """One channel of a link on one polarisation, in both directions."""

    link: Link
    """The link as it would be with this carrier alone."""
    number: int = 1
    protects: bool = False
    """Whether it is a protection channel, which adds no capacity."""
    listed: bool = True
    """False for a channel that only follows from the spacing of frequency diversity."""
    notes: tuple[Note, ...] = ()

    @property
    def label(self) -> str:
        """Its frequencies and its polarisation, such as `5974.85/6226.89 MHz V`."""
        link = self.link
        sent = dict.fromkeys(f"{mhz:.10g}" for mhz in (link.frequency_mhz, link.frequency_b_mhz) if mhz)
        return f"{'/'.join(sent)} MHz {link.polarization or ''}".strip()


def carriers_of(link: Link) -> list[Carrier]:
    """List a link's carriers: its own, those of `more_channels` or of frequency diversity, and any co-channel twins.

    Raises `InputError` if `more_channels` cannot be read.
    """
    if not (link.more_channels or link.cochannel or link.frequency_spacing_mhz):
        return [Carrier(link)]
    found = listed_carriers(link)
    if link.xpif_db and not link.cochannel:
        found = [_as_cochannel(one) if _has_twin(one, found) else one for one in found]
    if link.frequency_spacing_mhz and link.diversity in _ON_SEVERAL_FREQUENCIES:
        found = _with_protection(found, _usual(link), link.frequency_spacing_mhz)
    if link.cochannel:
        found = _with_twins(found)
    return [carrier._replace(number=number) for number, carrier in enumerate(found, 1)]


def listed_carriers(link: Link) -> list[Carrier]:
    """List a link's own channel, and then those of `more_channels`. Raises `InputError` if one cannot be read."""
    texts = channel_texts(link)
    if len(texts) >= MOST_CHANNELS:
        raise InputError(f"more_channels lists {len(texts):,} channels; a link may have {MOST_CHANNELS} in all")
    usual = _usual(link)
    return [Carrier(replace(link, more_channels=None)), *(_listed(usual, text) for text in texts)]


def channel_texts(link: Link) -> list[str]:
    """Split `more_channels` into the text of each channel."""
    return [text.strip() for text in (link.more_channels or "").split(";") if text.strip()]


def retuned_text(text: str, a_mhz: float, b_mhz: float | None, polarization: str | None) -> str:
    """Give one of `channel_texts` other frequencies and another polarisation, and keep what follows them."""
    match = _CHANNEL.fullmatch(text)
    assert match
    sent = "/".join(f"{mhz:.10g}" for mhz in (a_mhz, b_mhz) if mhz)
    return f"{sent} {polarization or ''}".strip() + text[match.end("tuning") :]


def _usual(link: Link) -> Link:
    """Give the values that a further channel takes from the link."""
    others: dict[str, Any] = dict.fromkeys(_OF_THE_FIRST)
    return replace(link, more_channels=None, **others)


def _has_twin(carrier: Carrier, carriers: list[Carrier]) -> bool:
    on_channel = (one.link for one in carriers if one.link.frequency_mhz == carrier.link.frequency_mhz)
    return sorted(link.polarization or "" for link in on_channel) == ["H", "V"]


def _as_cochannel(carrier: Carrier) -> Carrier:
    """Take a channel that has both polarisations and a canceller to be in co-channel operation."""
    return carrier._replace(link=replace(carrier.link, cochannel="P.530"))


def _listed(usual: Link, text: str) -> Carrier:
    """Read one of `more_channels`. What it does not give is as in the first channel."""
    match = _CHANNEL.fullmatch(text)
    if match is None:
        raise InputError(f"more_channels has '{text}', which is no channel; write it as 5974.85/6226.89 V")
    cells = {name: cell for name, cell in match.groupdict().items() if cell and name in FIELDS}
    values: dict[str, Any] = {name: float(cell) if FIELDS[name].limits else cell for name, cell in cells.items()}
    if "polarization" in values:
        values["polarization"] = _POLARIZATIONS[values["polarization"].lower()]
    try:
        for name, value in values.items():
            FIELDS[name].check(value)
        notes: list[Note] = []
        implied = _implied_frequency(usual, values, notes)
        implied |= _implied_radio(usual, values, notes)
        implied |= _implied_antennas(usual, values, notes)
        return Carrier(replace(usual, **implied | values), notes=tuple(distinct(notes)))
    except InputError as error:
        raise InputError(joined(": ", [f"more_channels has '{text}'", error.message])) from None


def _in_other_band(usual: Link, values: dict[str, Any]) -> bool:
    sent_mhz = (usual.frequency_mhz, usual.frequency_b_mhz or usual.frequency_mhz)
    return all(abs(values["frequency_mhz"] / mhz - 1) > _SAME_BAND for mhz in sent_mhz)


def _implied_frequency(usual: Link, values: dict[str, Any], notes: list[Note]) -> dict[str, Any]:
    duplex_mhz = (usual.frequency_b_mhz or usual.frequency_mhz) - usual.frequency_mhz
    if "frequency_b_mhz" in values or not duplex_mhz or _in_other_band(usual, values):
        return {"frequency_b_mhz": None}
    notes.append(ASSUMED_DUPLEX())
    return {"frequency_b_mhz": round(values["frequency_mhz"] + duplex_mhz, 6)}


def _implied_radio(usual: Link, values: dict[str, Any], notes: list[Note]) -> dict[str, Any]:
    if values.get("radio", usual.radio) != usual.radio:
        return dict.fromkeys(_OF_THE_RADIO)
    if "rx_threshold_dbm" in values:
        return {"rx_threshold_b_dbm": None}
    if not usual.bandwidth_mhz or values.get("bandwidth_mhz", usual.bandwidth_mhz) == usual.bandwidth_mhz:
        return {}
    wider_db = 10 * math.log10(values["bandwidth_mhz"] / usual.bandwidth_mhz)
    thresholds = {name: getattr(usual, name) for name in ("rx_threshold_dbm", "rx_threshold_b_dbm")}
    moved = {name: dbm + wider_db for name, dbm in thresholds.items() if dbm is not None}
    if moved:
        notes.append(ASSUMED_THRESHOLD())
    return moved


def _implied_antennas(usual: Link, values: dict[str, Any], notes: list[Note]) -> dict[str, Any]:
    other_band = _in_other_band(usual, values)
    implied: dict[str, Any] = {}
    for end in ENDS:
        columns, own = columns_at(end), usual.end(end)
        if "gain_a_dbi" in values:
            implied[columns.gain_dbi] = values["gain_a_dbi"]
            if other_band:
                implied |= dict.fromkeys((columns.antenna, columns.pattern, columns.diameter_m, columns.feeder))
        elif other_band and own.gain_dbi is not None:
            more_db = 20 * math.log10(values["frequency_mhz"] / usual.frequency_mhz)
            implied[columns.gain_dbi] = own.gain_dbi + more_db
            notes.append(ASSUMED_SAME_DISH())
        if other_band:
            implied[columns.diversity_gain_dbi] = None
    return implied


def _with_protection(carriers: list[Carrier], usual: Link, spacing_mhz: float) -> list[Carrier]:
    """Add the channels that 1:N protection needs and the link does not list. The one after the Nth protects."""
    working = round(usual.working_channels or 1)
    found = list(carriers)
    while len(found) <= working:
        top = max((carrier.link for carrier in found), key=lambda link: link.frequency_mhz)
        b_mhz = top.frequency_b_mhz and round(top.frequency_b_mhz + spacing_mhz, 6)
        above = replace(usual, frequency_mhz=round(top.frequency_mhz + spacing_mhz, 6), frequency_b_mhz=b_mhz)
        found.append(Carrier(above, listed=False, notes=(ASSUMED_PROTECTION(),)))
    found[working] = found[working]._replace(protects=True)
    return found


def _with_twins(carriers: list[Carrier]) -> list[Carrier]:
    """Give each channel its second carrier, on the other polarisation, unless that is listed."""
    found = []
    others: dict[str, Any] = dict.fromkeys(_OF_THE_FIRST)
    sent_mhz = [carrier.link.frequency_mhz for carrier in carriers]
    for carrier in carriers:
        found.append(carrier)
        own = carrier.link.polarization
        if sent_mhz.count(carrier.link.frequency_mhz) == 1:
            other = {"H": "V", "V": "H"}.get(own or "", own)
            found.append(carrier._replace(link=replace(carrier.link, polarization=other, **others)))
    return found
