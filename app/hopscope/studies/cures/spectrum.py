"""The changes to a link's polarisation, channel and band, and to equipment that is not made for its band."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher

from hopscope.errors import InputError
from hopscope.project.bands import BANDS, band_at, radio_choice, radio_for
from hopscope.project.channels import Channel
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.link import Link, columns_at
from hopscope.project.link.retuning import Columns, listed_links, on_plan, retuned, sent_mhz, turned
from hopscope.project.standard_plans import plans_at
from hopscope.studies.common import equipment
from hopscope.studies.cures import levels
from hopscope.studies.cures.trial import Changes, Design, Trial

_NOMINAL_WIDTH = 0.98  # a plan's spacing is often a little under the radios' nominal width
_BAND_STEP = 0.87  # bands that are nearer to each other than this fade alike
_LOWEST_BAND_MHZ = 5900.0  # the bands below are shared with other services, or free of a licence
_STEPS_WITHOUT_PLAN = (1, -1, 2, -2, 3, -3, 4, -4)
_SHIFT_WITHOUT_PLAN = 0.05
_OWN_GAP = 3.0  # widths; nearer than this, a link's own channels may disturb each other


def other_polarization(trial: Trial) -> list[Design]:
    """Turn H to V, or V to H, on all its channels. A link that uses both on one channel, or neither, stays as it is."""
    link = trial.link
    other = {None: "V", "H": "V", "V": "H"}.get(link.polarization)
    if other is None or link.cochannel or "polarization" in trial.design.levers:
        return []
    typed = trial.design.link
    turns = turned(typed, range(len(listed_links(typed)))) | {0: {"polarization": other}}
    return [trial.design.changed("polarization", 1.5, retuned(typed, turns))]


def _plan(library: Library, mhz: float, width_mhz: float) -> list[Channel]:
    """List the channels that are wide enough, from the user's plan for this band or else from a built-in one."""
    plans: dict[str | None, list[Channel]] = {}
    for channel in library.rows("channel plan"):
        plans.setdefault(channel.plan, []).append(channel)
    own = [plan for plan in plans.values() if _covers(plan, mhz, width_mhz)]
    for plan in own or (built_in.channels() for built_in in plans_at(mhz, width_mhz)):
        if wide := [one for one in plan if (one.bandwidth_mhz or width_mhz) >= _NOMINAL_WIDTH * width_mhz]:
            return wide
    return []


def _covers(plan: Sequence[Channel], mhz: float, width_mhz: float) -> bool:
    return min(one.low_mhz for one in plan) - width_mhz <= mhz <= max(one.high_mhz for one in plan) + width_mhz


def _high_end(link: Link) -> str:
    return "a" if link.frequency_mhz > (link.frequency_b_mhz or link.frequency_mhz) else "b"


def channels(trial: Trial) -> list[Changes]:
    """List the other channels of the link's band that its equipment can use, with either end transmitting high.

    Where no plan is known, they are the neighbours of its own channel. The channels of a link that has several move
    together within their band, and each further channel may also move alone.
    """
    link = trial.design.link
    listed = listed_links(link)
    bands: dict[object, list[int]] = {}
    alike: dict[float, list[int]] = {}
    for place, one in enumerate(listed):
        bands.setdefault(band_at(one.frequency_mhz), []).append(place)
        alike.setdefault(one.frequency_mhz, []).append(place)
    blocks = dict.fromkeys(map(tuple, [*bands.values(), *alike.values()]))
    return [retuned(link, move) for block in blocks for move in _moves(trial, listed, block)]


def _moves(trial: Trial, listed: list[Link], block: Sequence[int]) -> list[dict[int, Columns]]:
    """List the ways to move some of a link's channels, which keep clear of its others."""
    first = listed[block[0]]
    width_mhz = max(_width_mhz(trial, listed[place]) for place in block)
    high_ends = sorted(ENDS, key=lambda end: end != _high_end(first))
    plan = _plan(trial.library, first.frequency_mhz, width_mhz)
    found = [move for end in high_ends for move in on_plan(trial.design.link, block, plan, end)] if plan else []
    now = {place: sent_mhz(listed[place]) for place in block}
    staying_mhz = [mhz for place, one in enumerate(listed) if place not in block for mhz in sent_mhz(one)]

    shares_band = any(band_at(mhz) == band_at(first.frequency_mhz) for mhz in staying_mhz)

    def is_usable(move: dict[int, Columns]) -> bool:
        pairs = {place: (own["frequency_mhz"], own["frequency_b_mhz"]) for place, own in move.items()}
        gaps_mhz = (abs(mhz - other) for pair in pairs.values() for mhz in pair for other in staying_mhz)
        if pairs == now or min(gaps_mhz, default=math.inf) < _OWN_GAP * width_mhz:
            return False
        if shares_band and not math.isclose(_duplex_mhz(pairs[block[0]]), _duplex_mhz(now[block[0]]), abs_tol=0.01):
            return False  # the channels of one band share their filters
        return all(_has_equipment_for(trial.library, listed[place], pair) for place, pair in pairs.items())

    return list(filter(is_usable, found or _shifts(now, width_mhz)))


def _duplex_mhz(pair_mhz: Sequence[float]) -> float:
    return abs(pair_mhz[0] - pair_mhz[1])


def _width_mhz(trial: Trial, channel: Link) -> float:
    """Give the bandwidth of one of a link's channels, which may have a radio of its own."""
    own_radio = channel.radio if channel.radio != trial.link.radio else None
    rows = equipment.rows_named(trial.library, "radio", own_radio or "")[0]
    return float(channel.bandwidth_mhz or (rows and rows[0].bandwidth_mhz) or trial.inputs.number("bandwidth_mhz"))


def _shifts(now: Mapping[int, tuple[float, float]], width_mhz: float) -> list[dict[int, Columns]]:
    """List the moves of channels that have no plan: the two ends swapped, and a few widths up or down."""
    own_mhz = next(iter(now.values()))[0]
    steps_mhz = [step * width_mhz for step in _STEPS_WITHOUT_PLAN]
    moves = [{place: (b, a) for place, (a, b) in now.items()}]
    for mhz in steps_mhz:
        if abs(mhz) < _SHIFT_WITHOUT_PLAN * own_mhz:
            moves.append({place: (round(a + mhz, 6), round(b + mhz, 6)) for place, (a, b) in now.items()})
    return [
        {place: {"channel": None, "frequency_mhz": a, "frequency_b_mhz": b} for place, (a, b) in move.items()}
        for move in moves
        if all(band_at(mhz) == band_at(own_mhz) for pair in move.values() for mhz in pair)
    ]


def _has_equipment_for(library: Library, link: Link, pair_mhz: Sequence[float]) -> bool:
    models = [("radio", link.radio), ("antenna", link.antenna_a), ("antenna", link.antenna_b)]
    return all(_is_for(library, kind, name, pair_mhz) for kind, name in models)


def on_channel(trial: Trial, columns: Changes) -> Design:
    """Put a link on one of its `channels`. The typed gain of a new dish follows the frequency."""
    if "frequency_mhz" not in columns:  # only further channels move
        return trial.design.changed("channel", 2, columns)
    more_db = 20 * math.log10((columns["frequency_mhz"] + columns["frequency_b_mhz"]) / 2 / trial.mhz)
    gains = (columns_at(end).gain_dbi for end in ENDS)
    changes = trial.design.changes
    columns = columns | {name: round(changes[name] + more_db, 1) for name in gains if name in changes}
    swapped = (columns["frequency_mhz"] > columns["frequency_b_mhz"]) != (_high_end(trial.link) == "a")
    if "band" in trial.design.levers:
        return trial.design.changed("band", 0, columns)
    return trial.design.changed("channel", 2.5 if swapped else 2, columns)


def _is_for(library: Library, kind: str, name: str | None, pair_mhz: Sequence[float]) -> bool:
    """Tell whether a model may be used at both frequencies. One whose band is not known may."""
    bands = equipment.bands_mhz(equipment.rows_named(library, kind, name or "")[0])
    return not bands or all(any(low <= mhz <= high for low, high in bands) for mhz in pair_mhz)


def lower_bands(trial: Trial) -> Iterator[Design]:
    """Move the link to each lower band that has channels as wide as its own, with equipment for that band."""
    if trial.link.more_channels:
        return
    width_mhz = trial.inputs.number("bandwidth_mhz")
    above_mhz = trial.mhz
    for band in sorted(BANDS.values(), key=lambda band: -band.low_mhz):
        middle_mhz = (band.low_mhz + band.high_mhz) / 2
        if not _LOWEST_BAND_MHZ <= middle_mhz <= _BAND_STEP * above_mhz:
            continue
        plan = _plan(trial.library, middle_mhz, width_mhz)
        if not plan or band_at(plan[0].low_mhz) != band:
            continue
        columns: Changes = plan[len(plan) // 2].columns(_high_end(trial.link))
        if trial.link.radio and not equipment.rows_named(trial.library, "radio", trial.link.radio)[0]:
            columns["radio"] = None  # it is only a name, of a radio for the old band
        moved = trial.design.changed("band", 4 + 3 * trial.mhz / middle_mhz, columns)
        if design := _equipped(trial, moved, list(ENDS)):
            above_mhz = middle_mhz
            yield design


def right_equipment(trial: Trial) -> list[Design]:
    """Replace a radio or an antenna that is not made for the link's band, and a dish that cannot have its gain."""
    pair_mhz = list(map(trial.inputs.transmit_mhz, ENDS))
    ends = []
    for end in ENDS:
        given = trial.link.end(end)
        rows = equipment.rows_named(trial.library, "antenna", given.antenna or "")[0]
        diameter_m = given.diameter_m or max((row.diameter_m or 0 for row in rows), default=0)
        # At an efficiency of 100 %, this gain would need a dish of three quarters of the usual size.
        too_small = 0 < diameter_m < 0.74 * levels.diameter_for_m(trial.gain_dbi(end), max(pair_mhz))
        if too_small or not _is_for(trial.library, "antenna", given.antenna, pair_mhz):
            ends.append(str(end))
    design = _equipped(trial, trial.design, ends)
    return [design] if design else []


def _equipped(trial: Trial, design: Design, ends: list[str]) -> Design | None:
    """Fit a design's radio and feeders to its band, and give these ends dishes of about the size that they have."""
    library, link = trial.library, design.link
    pair_mhz = link.frequency_mhz, link.frequency_b_mhz or link.frequency_mhz
    mhz = sum(pair_mhz) / 2
    if not _is_for(library, "radio", link.radio, pair_mhz):
        radio = _radio_for(trial, pair_mhz)
        if radio is None:
            return None
        changes: Changes = {"radio": radio}
        try:
            most_dbm = levels.most_power_dbm(replace(link, radio=radio), library)
        except InputError:  # it lacks a modulation that the link names
            return None
        for name in ("tx_power_dbm", "tx_power_b_dbm"):
            if (getattr(link, name) or 0) > most_dbm:
                changes[name] = most_dbm
        design = design.changed("radio", 0 if "band" in design.levers else 5, changes)
    if not ends:
        return design
    sizes = levels.dishes_at(library, mhz)
    if not sizes:
        return None
    changes = {}
    for end in ends:
        size_m = levels.diameter_for_m(trial.gain_dbi(end), trial.mhz)
        dish = min(sizes, key=lambda dish: abs(dish.diameter_m - size_m))
        changes |= levels.dish_columns(link, end, dish, library)
        if feeder := _feeder_for(library, link.end(end).feeder, mhz):
            changes[columns_at(end).feeder] = feeder
    return design.changed("dishes", 2.0 * len(ends), changes)


def _radio_for(trial: Trial, pair_mhz: Sequence[float]) -> str | None:
    """Find a radio for a band, of the same family as the link's and no narrower. A real one is never made generic."""
    library, name = trial.library, trial.link.radio or ""
    width_mhz = trial.inputs.number("bandwidth_mhz")
    names = list(dict.fromkeys(row.radio for row in library.rows("radios")))
    if name.casefold() not in map(str.casefold, names):
        choice = radio_choice(name)
        typical = radio_for(pair_mhz[0], width_mhz, choice.radio_class if choice else None)
        names = [*dict.fromkeys(row.radio for row in equipment.GENERIC["radio"]), *filter(None, [typical])]

    def fits(model: str) -> bool:
        rows = equipment.rows_named(library, "radio", model)[0]
        is_wide = (rows[0].bandwidth_mhz or width_mhz) >= _NOMINAL_WIDTH * width_mhz
        return is_wide and bool(equipment.bands_mhz(rows)) and _is_for(library, "radio", model, pair_mhz)

    return max(filter(fits, names), key=lambda model: SequenceMatcher(None, model, name).ratio(), default=None)


def _feeder_for(library: Library, name: str | None, mhz: float) -> str | None:
    """Name a feeder for a frequency: the link's own if it serves, or else the one whose name is most like it."""
    if not name or not equipment.rows_named(library, "feeder", name)[0]:
        return None
    merits = {}
    for model in equipment.names(library, "feeder"):
        with suppress(InputError):  # it is for another band
            loss_db = equipment.feeder_loss_db(equipment.rows_named(library, "feeder", model)[0], 100, mhz)
            merits[model] = (model == name, model.split()[0] == name.split()[0], -loss_db)
    return max(merits, key=merits.__getitem__, default=None)
