"""A subscriber's figures and checks, from the trial of its hop."""

from dataclasses import replace
from typing import Any

from hopscope.phrases import joined, phrase
from hopscope.project.hubs import HubOptions, Subscriber
from hopscope.project.verdict import VERDICTS, Check, verdict_of
from hopscope.studies.hubs.hops import Miss
from hopscope.studies.hubs.records import Service
from hopscope.studies.hubs.sharing import airtime, demands_mbps, is_present, time_shares
from hopscope.studies.hubs.trials import Trial

_MOST_DEGRADATION_DB = 1.0  # as in the network study
_BEAM_EDGE_DB = 3.0
_SAFE_MARGIN_DB = 20.0  # with this much to spare, a null of the real antenna does not stop the hop


def served(trial: Trial, sharers: int, doubts: list[Check], options: HubOptions) -> Service:
    """Describe a subscriber that shares its sector with `sharers` in all. `doubts` are cautions about that sector."""
    checks = {check.check: check for check in trial.result.checks}
    checks["interference"] = _interference(trial)
    checks["capacity"] = _capacity(trial, options)
    for caution in (*_cautions(trial, options), *doubts):
        old = checks[caution.check]
        if old.state == "caution":
            caution = replace(old, message=joined(" ", [old.message, caution.message]))
        checks[caution.check] = caution
    verdict = verdict_of(checks.values())
    messages = [check.message for check in checks.values() if check.state in VERDICTS[1:]]
    share = airtime(trial.hop.beam, *time_shares(trial, options)) / options.number("contention")
    rate_mbps = trial.down.rate_mbps
    far = trial.hop.subscriber
    return Service(
        **_identity(far),
        served=True,
        verdict=verdict,
        cause=None,
        message=joined(" ", messages),
        shared_down_mbps=None if rate_mbps is None else rate_mbps / sharers,
        airtime_pct=100 * share or None,
        checks=list(checks.values()),
        **_figures(trial, options),
    )


def unserved(far: Subscriber, miss: Miss, trial: Trial | None, options: HubOptions) -> Service:
    """Describe a subscriber by its nearest miss, and by that hop's trial if it had one."""
    figures: dict[str, Any] = {}
    if trial:
        figures = _figures(trial, options) | dict.fromkeys(("capacity_down_mbps", "capacity_up_mbps"))
    elif miss.beam and miss.distance_m:
        sector = miss.beam.sector
        figures = {
            "hub": sector.hub,
            "sector": sector.name,
            "distance_km": miss.distance_m / 1000,
            "mast_m": miss.mast_m,
        }
    verdict: Any = "unchecked" if miss.cause in ("terrain", "input") else "fail"
    return Service(**_identity(far), served=False, verdict=verdict, cause=miss.cause, message=miss.message, **figures)


def failure_alone(trial: Trial) -> Miss:
    """Say why a hop fails even without interference."""
    sector = trial.hop.beam.sector
    failed = next((check for check in trial.result.checks if check.state == "fail"), None)
    cause, words = (failed.check, failed.message) if failed else ("signal", "The uplink target is under the threshold.")
    message = phrase("With {sector} as end A: {words}", sector=sector.label, words=words)
    return Miss(cause, message, trial.margin_db, hop=trial.hop)


def failure_with_interference(trial: Trial) -> Miss:
    """Say why a hop fails that works alone."""
    is_down = trial.down.degradation_db >= trial.up.degradation_db
    words = "It would work on {sector}, but {source} on that channel take {lost:.1f dB} from its margin at {end}."
    message = phrase(
        words,
        sector=trial.hop.beam.sector.label,
        source="other sectors" if is_down else "other sectors or their subscribers",
        lost=max(trial.down.degradation_db, trial.up.degradation_db),
        end="the subscriber" if is_down else "the hub",
    )
    return Miss("interference", message, trial.margin_db, hop=trial.hop)


def _identity(far: Subscriber) -> dict[str, Any]:
    return {"name": far.name, "lat": far.lat, "lon": far.lon}


def _figures(trial: Trial, options: HubOptions) -> dict[str, Any]:
    hop, assumed = trial.hop, trial.result.assumed.keys()
    return {
        "hub": hop.beam.sector.hub,
        "sector": hop.beam.sector.name,
        "distance_km": hop.distance_m / 1000,
        "azimuth_deg": hop.back_deg,
        "mast_m": hop.mast_m,
        "height_m": hop.height_m,
        "level_down_dbm": trial.down.level_dbm,
        "level_up_dbm": trial.up.level_dbm,
        "interference_down_dbm": trial.columns.get("interference_b_dbm"),
        "interference_up_dbm": trial.columns.get("interference_a_dbm"),
        "margin_db": trial.margin_db,
        "availability_annual_pct": trial.result.availability_annual_pct,
        "modulation_down": trial.down.modulation,
        "modulation_up": trial.up.modulation,
        "capacity_down_mbps": trial.down.rate_mbps,
        "capacity_up_mbps": trial.up.rate_mbps,
        "level_is_assumed": bool(_guesses(trial, options) or assumed & {"rx_threshold_dbm", "gain_b_dbi"}),
        "climate_is_assumed": bool(assumed & {"rain_rate_mm_h", "dn1"}),
        "link": trial.columns,
    }


def _guesses(trial: Trial, options: HubOptions) -> list[str]:
    """Name the placeholders that were written into the link as if they were known."""
    is_gain_guessed = not trial.hop.has_own_gain and options.subscriber_gain_dbi is None
    return trial.hop.beam.guesses + (["the subscriber's gain"] if is_gain_guessed else [])


def _interference(trial: Trial) -> Check:
    lost_db = max(trial.down.degradation_db, trial.up.degradation_db)
    message = phrase("Interference takes {lost:.1f dB} from its margin, which the figures count.", lost=lost_db)
    if lost_db > _MOST_DEGRADATION_DB:
        return Check("interference", "caution", message, phrase("Interference takes {lost:.0f dB}", lost=lost_db))
    return Check("interference", "pass", message)


def _capacity(trial: Trial, options: HubOptions) -> Check:
    demands = demands_mbps(trial, options)
    if not any(demands):
        return Check("capacity", "unchecked", "It has no demand, so the sharing of its sector is not checked.")
    if any(demand and not way.rate_mbps for demand, way in zip(demands, (trial.down, trial.up), strict=True)):
        words = "The sector's throughput is not known, so the demand is not checked. Give its radio or its capacity."
        return Check("capacity", "caution", words, "Throughput is not known")
    return Check("capacity", "pass", "Its sector has the time for its demand.")


def _cautions(trial: Trial, options: HubOptions) -> list[Check]:
    """List what the link's own checks cannot know."""
    hop, far = trial.hop, trial.hop.subscriber
    found = []
    if hop.mast_m > hop.planned_m:
        words = "Its antenna must be raised from {planned:g m} to {mast:.1f m}."
        message = phrase(words, planned=round(hop.planned_m, 1), mast=hop.mast_m)
        found.append(Check("build", "caution", message, phrase("Needs a mast of {mast:.1f m}", mast=hop.mast_m)))
    if far.serving_hub and not is_present(trial):
        words = f"It must move from its present sector at {far.serving_hub}."
        found.append(Check("build", "caution", words, "Must change its sector"))
    if guesses := _guesses(trial, options):
        words = f"The level rests on placeholders for these: {', '.join(guesses)}."
        found.append(Check("signal", "caution", words, "Radio values are guesses"))
    if not hop.beam.has_vertical_cut and hop.above_or_below_db > _BEAM_EDGE_DB and trial.margin_db < _SAFE_MARGIN_DB:
        words = "It is above or below the sector's main beam, where only a pattern file gives a sure level."
        found.append(Check("signal", "caution", words, "Outside the vertical beam"))
    return found
