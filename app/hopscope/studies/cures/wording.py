"""The sentences of the cures: what to change, what is left to do, and what to try if there is no cure."""

import math
from typing import Any

from hopscope.phrases import Phrase, joined, parts_of, parts_to_json, phrase
from hopscope.project.bands import band_at
from hopscope.project.field import ENDS
from hopscope.project.link.link import columns_at
from hopscope.project.verdict import CHECKS
from hopscope.studies.cures.levels import LEAST_POWER_DBM, diameter_for_m
from hopscope.studies.cures.masts import TALLEST_MAST_M
from hopscope.studies.cures.search import Search, Tested
from hopscope.studies.cures.trial import MOST_SHORTFALL_DB, Design, Trial

_POLARIZATIONS = {"H": "horizontal", "V": "vertical"}
_SAME_BAND = 0.1  # of the frequency
_ALIGN = "The measured level is not the planned one. Align the antennas again, and check the feeders."


def text_json(key: str, text: Phrase) -> dict[str, Any]:
    """Give a sentence as JSON under a key, with its parts if it holds an amount."""
    parts = parts_to_json(text)
    return {key: str(text), f"{key}_parts": parts} if parts else {key: str(text)}


def action(now: Trial, new: Trial) -> Phrase:
    """Say in one sentence what to change."""
    return _sentence([*_spectrum(now, new), *_equipment(now, new)])


def differences(now: Trial, new: Trial) -> Phrase:
    """Say how one link's equipment differs from another's, apart from the channel. It is empty if it does not."""
    old = now.design.link
    changes = {name: value for name, value in vars(new.design.link).items() if value != getattr(old, name)}
    is_moved = abs(new.mhz / now.mhz - 1) > _SAME_BAND
    changed = new.with_design(Design(old, changes, {"band": 0} if is_moved else {}))
    clauses = [*_spectrum(now, changed), *_equipment(now, changed)]
    return _sentence(clauses) if clauses else Phrase()


def _equipment(now: Trial, new: Trial) -> list[Phrase]:
    return [*_masts(now, new), *_dishes(now, new), *_power(now, new), *_diversity(now, new)]


def _sentence(clauses: list[Phrase]) -> Phrase:
    if len(clauses) > 1:
        clauses[-1] = joined(" ", ["and", clauses[-1]])
    first, *rest = filter(None, parts_of(joined(", ", clauses)))
    return Phrase([str(first)[:1].upper() + str(first)[1:], *rest, "."])


def _at_ends(amounts: dict[str, Phrase]) -> Phrase:
    """Write `X at both ends`, `X at A and Y at B`, or `X at A`."""
    if len(amounts) == len(ENDS) and amounts["a"] == amounts["b"]:
        return phrase("{amount} at both ends", amount=amounts["a"])
    return joined(" and ", (phrase("{amount} at {end}", amount=own, end=end.upper()) for end, own in amounts.items()))


def _metres(metres: float) -> Phrase:
    return phrase("{metres:.4g m}", metres=metres)


def _spectrum(now: Trial, new: Trial) -> list[Phrase]:
    clauses = []
    design = new.design
    a_mhz, b_mhz = map(new.inputs.transmit_mhz, ENDS)
    pair = phrase("{a:.10g} MHz" if a_mhz == b_mhz else "{a:.10g}/{b:.10g} MHz", a=a_mhz, b=b_mhz)
    if "band" in design.levers and (band := band_at(a_mhz)):
        clauses.append(
            phrase(
                "move to the {band} band ({pair})", band=band.name.replace("Lo", "lo").replace("Up", "up"), pair=pair
            )
        )
    elif "channel" in design.levers and (a_mhz, b_mhz) == tuple(map(now.inputs.transmit_mhz, ENDS)):
        pass  # only further channels move
    elif "channel" in design.levers and (b_mhz, a_mhz) == tuple(map(now.inputs.transmit_mhz, ENDS)):
        clauses.append(phrase("swap the two frequencies, so that A sends {mhz:.10g} MHz", mhz=a_mhz))
    elif "channel" in design.levers and new.link.channel:
        clauses.append(phrase("move to channel {name} ({pair})", name=new.link.channel, pair=pair))
    elif "channel" in design.levers:
        clauses.append(phrase("move to {pair} if your licence allows it", pair=pair))
    if "radio" in design.changes and "band" not in design.levers:
        clauses.append(phrase("use the radio '{radio}'", radio=new.link.radio))
    if "polarization" in design.changes:
        clauses.append(phrase("use {kind} polarisation", kind=_POLARIZATIONS[design.changes["polarization"]]))
    if "more_channels" in design.changes:
        clauses.append(phrase("set the further channels to '{channels}'", channels=new.link.more_channels))
    return clauses


def _masts(now: Trial, new: Trial) -> list[Phrase]:
    moved = [end for end in ENDS if new.height_m(end) != now.height_m(end)]
    if not moved:
        return []
    rises = {new.height_m(end) > now.height_m(end) for end in moved}
    verb = "move" if len(rises) > 1 else "raise" if True in rises else "lower"
    heights = _at_ends({end: _metres(new.height_m(end)) for end in moved})
    noun = "antennas" if len(moved) > 1 else "antenna"
    return [phrase("{verb} the {noun} to {heights}", verb=verb, noun=noun, heights=heights)]


def _dishes(now: Trial, new: Trial) -> list[Phrase]:
    dishes = {}
    own_models = {row.antenna for row in new.library.rows("antennas")}
    for end in ENDS:
        given, columns = new.link.end(end), columns_at(end)
        if not new.design.changes.keys() & {columns.antenna, columns.diameter_m, columns.gain_dbi}:
            continue
        is_smaller = "band" not in new.design.levers and new.gain_dbi(end) < now.gain_dbi(end)
        if given.antenna in own_models:
            dishes[str(end)] = phrase("the antenna '{model}'", model=given.antenna)
        else:
            size_m = given.diameter_m or diameter_for_m(new.gain_dbi(end), new.mhz)
            dishes[str(end)] = phrase(
                "a smaller {size:.2g m} dish" if is_smaller else "a {size:.2g m} dish", size=size_m
            )
    return [phrase("fit {dishes}", dishes=_at_ends(dishes))] if dishes else []


def _power(now: Trial, new: Trial) -> list[Phrase]:
    before, after = ({end: one.inputs.transmit_dbm(end) for end in ENDS} for one in (now, new))
    is_set = bool(new.design.changes.keys() & {"tx_power_dbm", "tx_power_b_dbm"})
    is_limited = any(after[end] < min(before[end], new.inputs.radio_dbm(end)) - 0.05 for end in ENDS)
    if not (is_set or is_limited):
        return []
    powers = {str(end): phrase("{power:.3g dBm}", power=dbm) for end, dbm in after.items()}
    power = powers["a"] if powers["a"] == powers["b"] else _at_ends(powers)
    if not is_set:
        return [phrase("keep to the EIRP limit with {power}", power=power)]
    verb = "set" if "band" in new.design.levers else "raise" if sum(after.values()) > sum(before.values()) else "lower"
    return [phrase("{verb} the power to {power}", verb=verb, power=power)]


def _diversity(now: Trial, new: Trial) -> list[Phrase]:
    changes = new.design.changes
    heights = {
        str(end): _metres(changes[name]) for end in ENDS if (name := columns_at(end).diversity_height_m) in changes
    }
    had_them = all(now.link.end(end).diversity_height_m for end in heights)
    if not heights:
        return [phrase("turn on space diversity")] if "diversity" in changes else []
    words = "move the diversity dishes to {heights}" if had_them else "put diversity dishes at {heights}"
    return [phrase(words, heights=_at_ends(heights))]


def cautions(one: Tested) -> list[str]:
    """Name the checks in which a design has a caution."""
    names = {check.check for check in (*one.trial.checks, one.standing.own.check) if check.state == "caution"}
    return [name for name in CHECKS if name in names]


def advice(search: Search, has_cures: bool) -> Phrase:
    """Say what to do if there is no cure, or if a caution only asks for better data. It is empty otherwise."""
    now, nearest = search.now, search.nearest
    if now.verdict in ("pass", "unchecked"):
        return Phrase()
    is_measured = any(now.trial.link.end(end).measured_rx_dbm is not None for end in ENDS)
    if now.verdict == "caution" and now.troubles.keys() <= {"availability"}:
        if any(check.guesses for check in now.trial.checks):
            return phrase("The caution comes from placeholders. With the real values, the link may pass as it is.")
        return phrase(_ALIGN if is_measured else "The caution is about the link's data, so no new equipment mends it.")
    if has_cures:
        return Phrase()
    if not search.masts.is_clear(nearest) or not (search.masts.is_clear(now.trial) or search.masts.clearing(now.trial)):
        return _no_masts(search, now.trial)
    left = search.troubles(nearest)
    worst = max(left, key=left.__getitem__, default="interference")
    if worst != "interference" and left[worst] < now.troubles.get("interference", 0):
        worst = "interference"
    if worst == "build" and (left[worst] == 1 or not search.masts.lowered(now.trial)):
        return _no_masts(search, now.trial)
    if left.get("availability") == 2 and worst in ("signal", "availability"):
        return _too_weak(search.now.trial if search.masts.is_clear(now.trial) else nearest)
    if worst == "signal" and nearest.room_db < 0:
        words = "Even at {least:g dBm} the level is too high. Put {excess:.0f dB} of attenuation into a feeder."
        return phrase(words, least=LEAST_POWER_DBM, excess=math.ceil(-now.trial.room_db))
    return phrase(_ALIGN if worst == "signal" and is_measured else _NO_CURE[worst])


_NO_CURE = {
    "path": "No antenna heights within the limits, diversity or extra margin mend the path. "
    "If the terrain is in doubt, check it. Otherwise move a site.",
    "signal": "No power or dishes give a sound level. Check the gains and the coordinates.",
    "availability": "No change to the equipment meets the target. Shorten the hop with a repeater.",
    "build": "No known equipment or antenna height can be built here. "
    "It needs taller towers, or equipment that is made for this band.",
    "interference": "No channel, polarisation or dish clears the interference without harm to another link. "
    "Cure the other link, or plan the channels of all links together.",
}


def _no_masts(search: Search, trial: Trial) -> Phrase:
    towers_m = [trial.link.end(end).tower_m for end in ENDS]
    if search.masts.is_clear(trial) and not any(towers_m):
        return phrase(
            "Lower masts do not clear the path. It needs towers of known height, a repeater, or another site."
        )
    limits = {str(end): _metres(math.floor(m) or m) for end, m in zip(ENDS, search.masts.limits_m, strict=True)}
    needed_m = {str(end): math.ceil(m) for end, m in zip(ENDS, search.masts.needed_m(trial), strict=True)}
    other_way = "Add a repeater, or move a site."
    if max(needed_m.values()) <= TALLEST_MAST_M:
        other_way = "Add a repeater, move a site, or use a taller tower."
    return phrase(
        "No masts up to {limit} clear the path: it needs {needed}. " + other_way,
        limit=limits["a"] if limits["a"] == limits["b"] else _at_ends(limits),
        needed=_at_ends({end: _metres(metres) for end, metres in needed_m.items()}),
    )


def _too_weak(trial: Trial) -> Phrase:
    lacks = "over {short:d dB}" if trial.shortfall_db >= MOST_SHORTFALL_DB else "{short:d dB}"
    within = "" if trial.link.max_eirp_dbm is None else " within the EIRP limit"
    words = (
        f"The link lacks {lacks}, and no power, dishes, polarisation, diversity or lower band makes that up{within}. "
        "Shorten the hop with a repeater, or use a more robust modulation."
    )
    return phrase(words, short=trial.shortfall_db)
