"""The path check: clearance, the Earth's bulge at minimum K, reflections, and ground that may be a sea bed."""

import math

import numpy as np

from hopscope.studies.link.checks.findings import Findings, rounded_down_pct
from hopscope.studies.link.checks.reflection import reflection_losses
from hopscope.studies.link.direction import Directions
from hopscope.studies.link.group import GroupInputs, Values
from hopscope.studies.link.path import LinkPath

_DEEPEST_POLDER_M = -10.0
_RIDGE_M = 5.0
_MINIMUM_K_DEVIATIONS = 3.0902  # of a normal distribution, for 99.9 %
_erfc = np.vectorize(math.erfc, otypes=[float])


def check_path(inputs: GroupInputs, path: LinkPath, ways: Directions) -> Findings:
    """Check the path of each link in a group."""
    findings = Findings("path")
    clear = _clearance(findings, inputs, path)
    _sea_bed(findings, inputs, path)
    # A link that is blocked, or under its threshold, has a plainer cause than these.
    working = clear & (ways.least("margin_db") >= 0)
    if np.any(working):
        _minimum_k(findings, inputs, path, ways, working)
        if path.has_passives:
            findings.add("pass", True, "Reflections are not checked on a route with passive repeaters.")
        else:
            _reflection(findings, inputs, path, ways, working)
    return findings


def _clearance(findings: Findings, inputs: GroupInputs, path: LinkPath) -> Values:
    """Judge the clearance at the design K, and tell which links meet their target."""
    hop, start_km = path.critical_hop()
    ground = hop.ground
    target_f1 = inputs.number("clearance_target_f1")
    bulge_m = 500 * ground.critical_km * (hop.length_km - ground.critical_km) / (6371 * hop.k_factor)
    is_ridge = ground.critical_rise_m > np.maximum(_RIDGE_M, bulge_m)
    terrain = np.where(is_ridge, "A ridge", np.where(bulge_m > _RIDGE_M, "The Earth's bulge", "The ground"))
    facts = {
        "obstacle": np.where(ground.critical_cover_m > 0, "A tree or structure", terrain),
        "distance": start_km + ground.critical_km,
        "height": np.abs(ground.critical_clearance_m),
        "f1": np.floor(100 * ground.least_f1 + 1e-6) / 100,
        "target": target_f1,
    }
    clear, blocked = ground.least_f1 >= target_f1, ground.least_f1 < 0
    stands = "{obstacle} at {distance:.1f km} stands {height:.1f m} above the ray."
    too_little = " The clearance is {f1:.2f} F1, and the target is {target:g} F1."
    lies = "{obstacle} at {distance:.1f km} is only {height:.1f m} below the ray."
    findings.add("fail", np.logical_not(clear) & blocked, stands + too_little, **facts)
    findings.add("fail", np.logical_not(clear | blocked), lies + too_little, **facts)
    rests = " The budget rests on diffraction, which can be wrong by 10 dB or more."
    findings.add("caution", clear & blocked, stands + rests, **facts)
    passes = "The least clearance is {f1:.2f} F1, at {distance:.1f km}. The target is {target:g} F1."
    findings.add("pass", True, passes, **facts)
    return clear


def _sea_bed(findings: Findings, inputs: GroupInputs, path: LinkPath) -> None:
    """Warn of ground below 0 m between antennas that are above it, unless the user has said what it is."""
    if path.terrain.below_zero is not None:
        return
    for hop in path.hops:
        ground = hop.ground
        would_fail = ground.least_f1_over_sea < inputs.number("clearance_target_f1")
        sunken = (ground.lowest_ground_m < _DEEPEST_POLDER_M) | ((ground.lowest_ground_m < -1) & would_fail)
        findings.add(
            "caution",
            sunken & (np.minimum(*hop.antennas_m) > 0),
            "The ground falls to {depth:.0f m} below sea level, so it may be a sea bed. Over a sea at that place, the "
            "clearance would be {f1:.2f} F1. Declare whether ground below sea level is sea or land.",
            depth=-ground.lowest_ground_m,
            f1=ground.least_f1_over_sea,
        )


def _minimum_k(findings: Findings, inputs: GroupInputs, path: LinkPath, ways: Directions, working: Values) -> None:
    """Judge the diffraction loss at the K that is exceeded for 99.9 % of the worst month."""
    losses_db = [way.loss_at_minimum_k_db for way in ways]
    more_db = [loss_db - way.median_diffraction_db for loss_db, way in zip(losses_db, ways, strict=True)]
    shares = [more / np.maximum(way.margin_db, 1e-9) for more, way in zip(more_db, ways, strict=True)]
    back = shares[1] > shares[0]
    share = np.maximum(*shares)
    facts = {
        "k": path.critical_hop()[0].minimum_k,
        "loss": np.where(back, more_db[1], more_db[0]),
        "margin": np.where(back, ways.b_to_a.margin_db, ways.a_to_b.margin_db),
    }
    loses = "When K falls to {k:.2f}, the Earth's bulge takes {loss:.1f dB} of the {margin:.1f dB} fade margin."
    findings.add("caution", working & (share > 0.5), loses + " Raise the antennas.", **facts)
    if inputs.link.k_99 is not None or not np.any(working & (share >= 1)):
        return  # with `k_99`, the availability already counts this outage from the link's own statistics
    # The gradient is taken as normal (Vigants, 1981), and the loss as linear in it, up to its value at minimum K.
    month_pct = 50 * _erfc(_MINIMUM_K_DEVIATIONS / np.maximum(share, 1) / math.sqrt(2))
    annual_pct = 0.30 * month_pct**1.15  # ITU-R P.841, with its global constants
    left_pct = ways.least("availability_annual_pct") - annual_pct
    target_pct = inputs.number("availability_target_pct")
    findings.add(
        "fail",
        working & (share >= 1) & (left_pct < target_pct),
        "When K falls to {k:.2f}, the Earth's bulge costs {loss:.1f dB}, which is more than the {margin:.1f dB} fade "
        "margin. That leaves an availability of about {left:.3f} %, and the target is {target:.10g} %.",
        left=np.floor(1000 * np.maximum(rounded_down_pct(left_pct), 0)) / 1000,
        target=target_pct,
        **facts,
    )


def _reflection(findings: Findings, inputs: GroupInputs, path: LinkPath, ways: Directions, working: Values) -> None:
    found = reflection_losses(inputs, path, ways, working)
    if found is None:
        return
    margins_db = np.array(np.broadcast_arrays(*(way.margin_db for way in ways), found.distance_km)[:2])
    for state, loss_db, allowed_db, words in (
        (
            "fail",
            found.design_db,
            margins_db,
            "A reflection from {surface} at {distance:.1f km} takes {loss:.1f dB} from the signal at {end}, which has "
            "a fade margin of only {margin:.1f dB}. Change an antenna's height.",
        ),
        (
            "caution",
            found.deepest_db,
            margins_db / 2,
            "As K changes, a reflection from {surface} at {distance:.1f km} can take {loss:.1f dB} of the "
            "{margin:.1f dB} fade margin at {end}. Change an antenna's height, or add space diversity.",
        ),
    ):
        excess_db = loss_db - allowed_db
        back = excess_db[1] > excess_db[0]
        findings.add(
            "fail" if state == "fail" else "caution",
            working & (excess_db.max(axis=0) > 0),
            words,
            surface=found.surface,
            distance=found.distance_km,
            loss=np.where(back, loss_db[1], loss_db[0]),
            margin=np.where(back, margins_db[1], margins_db[0]),
            end=np.where(back, "A", "B"),
        )
