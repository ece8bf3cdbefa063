"""G.821 and G.826 figures, and land-mobile variability, from one direction's outage."""

import numpy as np

from hopscope.errors import InputError
from hopscope.models.fading import land_mobile
from hopscope.models.fading.error_performance import Blocks, threshold_at_dbm
from hopscope.models.fading.selective_fading import long_flat_share, long_selective_share
from hopscope.notes import Note, NoteKind
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.methods import LOCATION_SIGMA_DB, SDH_BLOCKS
from hopscope.studies.link.fading import Fading, Modem
from hopscope.studies.link.group import Figures

_UNAVAILABLE_AFTER_S = 10.0

G826_SHARED_THRESHOLDS = NoteKind(
    "g826-shared-thresholds", "B has a threshold of its own, but G.826 takes the same two BER thresholds at both ends."
)
G826_THRESHOLD_EXTRAPOLATED = NoteKind(
    "g826-threshold-extrapolated", "The BER for SES is {ber:.2g}, above 0.001, so its threshold is extrapolated."
)
G826_RATIOS_LEFT_OUT = NoteKind(
    "g826-ratios-left-out", "BBER and ESR in {cause} are left out: the BER does not follow G.826's power law here."
)


def g821(inputs: Inputs, fading: Fading, km: float, found: Figures) -> Figures:
    """Split the outage into severely errored seconds and unavailability, by ITU-T G.821."""
    long_share = 0.0
    if inputs.option("ses_definition") != "all multipath":
        ghz = found["frequency_mhz"] / 1000
        selective_pct = np.fmax(found.get("selective_worst_month_pct", 0), 0)
        flat_pct = found["flat_worst_month_pct"] + np.fmax(found.get("xpd_worst_month_pct", 0), 0)
        flat = long_flat_share(
            _UNAVAILABLE_AFTER_S, km, ghz, found["flat_margin_db"], fading.protection.fade_shortening
        )
        long_pct = flat * flat_pct + long_selective_share(_UNAVAILABLE_AFTER_S) * selective_pct
        long_share = long_pct / max(flat_pct + selective_pct, 1e-300)
    other_pct = found["rain_annual_pct"] + found.get("obstruction_annual_pct", 0)
    return {
        "long_fade_share": long_share,
        "ses_worst_month_pct": (1 - long_share) * found["multipath_worst_month_pct"],
        "unavailability_annual_pct": np.minimum(other_pct + long_share * found["multipath_annual_pct"], 100.0),
    }


def g826(inputs: Inputs, fading: Fading, modem: Modem, level_dbm: float, notes: list[Note]) -> Figures:
    """Find the error ratios of ITU-T G.826 in multipath and in rain, if the link names an SDH path."""
    if (name := inputs.given("sdh_path")) is None:
        return {}
    bits, per_second = SDH_BLOCKS[name]
    blocks = Blocks(
        bits=bits,
        per_second=per_second,
        residual_ber=inputs.number("residual_ber"),
        alpha1=inputs.number("burst_alpha1"),
        alpha2=inputs.number("burst_alpha2"),
        alpha3=inputs.number("burst_alpha3"),
    )
    at_1e6_dbm = inputs.needed("threshold_1e6_dbm", "G.826")
    residual_dbm = inputs.needed("residual_threshold_dbm", "G.826")
    if not modem.threshold_dbm <= at_1e6_dbm < residual_dbm:
        own = "rx_threshold_b_dbm" if modem.threshold_dbm == inputs.link.rx_threshold_b_dbm else "rx_threshold_dbm"
        raise InputError(f"the thresholds must rise from {own} to threshold_1e6_dbm to residual_threshold_dbm")
    if inputs.threshold_dbm("a") != inputs.threshold_dbm("b"):
        notes.append(G826_SHARED_THRESHOLDS())
    ses_dbm = threshold_at_dbm(blocks.ses_ber, modem.threshold_dbm, at_1e6_dbm)
    if blocks.ses_ber > 1e-3:
        notes.append(G826_THRESHOLD_EXTRAPOLATED(ber=blocks.ses_ber))
    ses, residual = (fading.outage(level_dbm, modem.at(dbm)) for dbm in (ses_dbm, residual_dbm))
    found = {"ses_ber": blocks.ses_ber, "ses_threshold_dbm": ses_dbm}
    for cause, prefix in (("multipath", ""), ("rain", "rain_")):
        sesr, residual_time = (figures[f"{cause}_worst_month_pct"] / 100 for figures in (ses, residual))
        found |= {f"{prefix}sesr": sesr, f"{prefix}residual_time": residual_time}
        if ratios := blocks.ratios(sesr, residual_time):
            found |= dict(zip((f"{prefix}ber_slope", f"{prefix}bber", f"{prefix}esr"), ratios, strict=True))
        else:
            notes.append(G826_RATIOS_LEFT_OUT(cause=cause))
    return found


def mobile(inputs: Inputs, margin_db: float) -> Figures:
    """Find the shares of locations and of time that are served, if the link has land-mobile surroundings."""
    place = inputs.given("mobile_environment")
    sigma_db = inputs.given("location_sigma_db") or LOCATION_SIGMA_DB.get(place)
    if sigma_db is None:
        return {}
    return {
        "location_sigma_db": sigma_db,
        "locations_served_pct": land_mobile.locations_served_pct(margin_db, sigma_db),
        "time_served_pct": land_mobile.time_served_pct(margin_db),
    }
