"""Adaptive modulation: how long each state is in use."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from hopscope.project.equipment import RadioState
from hopscope.project.link.inputs import Inputs
from hopscope.studies.common.equipment import RadioStates
from hopscope.studies.link.fading import Fading, Modem, Signature
from hopscope.studies.link.group import Values


@dataclass(frozen=True)
class State:
    """One modulation state of an adaptive radio, with its margin, outages and time in use."""

    modulation: str
    throughput_mbps: float | None
    tx_power_dbm: float
    rx_threshold_dbm: float
    fade_margin_db: float
    multipath_annual_pct: float
    rain_annual_pct: float
    availability_annual_pct: float
    """The time in which this state or a faster one works."""
    time_in_state_pct: float = 0.0


def adaptive_states(
    inputs: Inputs,
    fading: Fading,
    modem: Modem,
    radio: RadioStates,
    limits: list[Values],
    loss_db: Values,
) -> list[State]:
    """Analyse each modulation state, from the fastest down.

    `limits` holds any limits on the power in dBm, and `loss_db` is the net path loss.
    """
    rows, reference = radio
    limits_dbm = [limit for limit in limits if limit is not None]
    if inputs.option("power_rule") == "ETSI":
        limits_dbm.append(reference.tx_power_dbm)
    states = []
    faster_pct = 0.0
    for row in reversed(rows):
        power_dbm = reduce(np.minimum, limits_dbm, row.tx_power_dbm)
        found = fading.outage(power_dbm - loss_db, _modem(row, reference, modem))
        available_pct = np.maximum(found["availability_annual_pct"], faster_pct)
        state = State(
            modulation=row.modulation or "",
            throughput_mbps=row.throughput_mbps,
            tx_power_dbm=power_dbm,
            rx_threshold_dbm=row.rx_threshold_dbm,
            fade_margin_db=power_dbm - loss_db - row.rx_threshold_dbm,
            multipath_annual_pct=found["multipath_annual_pct"],
            rain_annual_pct=found["rain_annual_pct"],
            availability_annual_pct=available_pct,
            time_in_state_pct=available_pct - faster_pct,
        )
        states.append(state)
        faster_pct = available_pct
    return states


def mean_throughput_mbps(states: list[State]) -> float | None:
    """Average the states' throughput over the year. Gives None if a state has no throughput."""
    if not states or any(state.throughput_mbps is None for state in states):
        return None
    return sum((state.throughput_mbps or 0) * state.time_in_state_pct / 100 for state in states)


def _modem(row: RadioState, reference: RadioState, link: Modem) -> Modem:
    """Give a state's modem. The link's values serve the reference state, and any state without its own."""
    modem = link.at(row.rx_threshold_dbm)
    if link.required_ci_db is not None:
        modem = replace(modem, required_ci_db=link.required_ci_db + row.rx_threshold_dbm - reference.rx_threshold_dbm)
    if row is reference:
        return modem
    if row.signature_width_mhz is not None and row.signature_depth_db is not None:
        depths_db = row.signature_depth_db, row.signature_nonminimum_db or row.signature_depth_db
        return replace(modem, signature=Signature(row.signature_width_mhz, depths_db))
    if row.dispersive_margin_db is not None:
        return replace(modem, signature=None, dispersive_margin_db=row.dispersive_margin_db)
    return modem
