"""The link budget: the level at one receiver without fading."""

import math

from hopscope.models.antennas.two_cuts import gain_toward_dbi
from hopscope.notes import Note, NoteKind
from hopscope.project.field import ENDS
from hopscope.project.library import Library
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import columns_at
from hopscope.project.patterns import find_pattern
from hopscope.studies.common.path_loss import Air, PathLoss, path_loss
from hopscope.studies.link.passives import Hop
from hopscope.studies.link.path import Figures, LinkPath

DIPOLE_DBI = 2.15
_FIELD_DB = 77.216  # dB(µV/m) that puts 0 dBm into an isotropic antenna at 1 MHz (P.525 eq 8)
NEAR_FIELD_DB = 7.3  # free-space loss less both gains, between equal dishes of 55 % efficiency that are D²/λ apart

NEAR_FIELD = NoteKind(
    "link-near-field", "The antennas are in each other's near field, so the received level is too high."
)
ORIENTATION_FROM_ENVELOPE = NoteKind(
    "orientation-from-envelope", "No pattern is given at {end}, so the F.699 envelope is used for its orientation loss."
)


def budget(inputs: Inputs, path: LinkPath, tx: str, rx: str, notes: list[Note]) -> Figures:
    """Add up the gains and losses from end `tx` to end `rx`. Warnings are added to `notes`."""
    mhz = inputs.transmit_mhz(tx)
    hops = path.route.hops
    air = Air(*map(inputs.number, Air._fields))
    vertical = inputs.text("polarization") == "V"
    paired = inputs.diversity_end(rx)

    def loss_over(hop: Hop, raised_m: float = 0.0) -> PathLoss:
        """Find a hop's loss, with the antenna at the diversity end raised by `raised_m`."""
        a_m, b_m = hop.antennas_m
        moved_m = (a_m + raised_m, b_m) if paired == "a" else (a_m, b_m + raised_m)
        return path_loss(hop.profile, moved_m, path.radius_km, mhz, vertical, air)

    losses = [loss_over(hop) for hop in hops]
    free_space_db, gas_db, diffraction_db = map(sum, zip(*losses, strict=True))
    if (typed_db := inputs.given("obstruction_loss_db")) is not None:
        diffraction_db = typed_db
    gains_dbi: dict[str, float] = {end: inputs.number(columns_at(end).gain_dbi) for end in ENDS}
    passives = path.route.gains(mhz, *gains_dbi.values())
    notes += [note for passive in passives for note in passive.notes]
    passive_db = sum(passive.gain_db for passive in passives)
    if not passives and free_space_db - sum(gains_dbi.values()) < NEAR_FIELD_DB:
        notes.append(NEAR_FIELD())
    azimuths_deg = {"a": path.profile.azimuth_a_deg, "b": path.profile.azimuth_b_deg}
    tx_turned_db = orientation_db(inputs, path.library, tx, azimuths_deg[tx], notes)
    rx_turned_db = orientation_db(inputs, path.library, rx, azimuths_deg[rx], notes)
    tx_loss_db = inputs.end_loss_db(tx, sending=True)
    rx_loss_db = inputs.end_loss_db(rx, sending=False)
    power_dbm = inputs.transmit_dbm(tx)
    threshold_dbm = inputs.threshold_dbm(rx)
    eirp_dbm = power_dbm - tx_loss_db + gains_dbi[tx]
    isotropic_dbm = eirp_dbm - tx_turned_db - free_space_db - gas_db - diffraction_db + passive_db
    level_dbm = isotropic_dbm + gains_dbi[rx] - rx_turned_db - rx_loss_db - (inputs.given("field_margin_db") or 0)
    figures = {
        "frequency_mhz": mhz,
        "slant_km": sum(hop.slant_m for hop in hops) / 1000,
        "vertical_angle_deg": (hops[0].side(0) if tx == "a" else hops[-1].side(1)).elevation_deg,
        "tx_power_dbm": power_dbm,
        "tx_loss_db": tx_loss_db,
        "tx_gain_dbi": gains_dbi[tx],
        "eirp_dbm": eirp_dbm,
        "erp_dbm": eirp_dbm - DIPOLE_DBI,
        "free_space_loss_db": free_space_db,
        "gas_loss_db": gas_db,
        "diffraction_loss_db": diffraction_db,
        "field_strength_dbuv_m": isotropic_dbm + 20 * math.log10(mhz) + _FIELD_DB,
        "rx_gain_dbi": gains_dbi[rx],
        "rx_loss_db": rx_loss_db,
        "net_path_loss_db": power_dbm - level_dbm,
        "rx_level_dbm": level_dbm,
        "rx_threshold_dbm": threshold_dbm,
        "fade_margin_db": level_dbm - threshold_dbm,
    }
    # These are left out when they are zero. A link column that is put here under its own name gets a row in the
    # reports' budget, and a place in the working of the received level. The glossary needs no entry for it.
    optional = {
        "passive_gain_db": passive_db,
        "orientation_loss_db": tx_turned_db + rx_turned_db,
        "field_margin_db": inputs.given("field_margin_db"),
    }
    figures |= {name: value for name, value in optional.items() if value}
    columns = columns_at(paired)
    if (second_m := inputs.given(columns.diversity_height_m)) is not None:
        last = 0 if paired == "a" else -1
        moved = loss_over(hops[last], second_m - inputs.number(columns.height_m))
        gain_dbi = inputs.given(columns.diversity_gain_dbi)
        feeder_db = inputs.given(columns.diversity_loss_db)
        figures["diversity_level_dbm"] = (
            level_dbm
            - (moved.diffraction_db - losses[last].diffraction_db)
            + (0 if gain_dbi is None else gain_dbi - gains_dbi[paired])
            - (0 if feeder_db is None else feeder_db - inputs.number(columns.loss_db))
        )
    return figures


def orientation_db(inputs: Inputs, library: Library, end: str, toward_deg: float, notes: list[Note]) -> float:
    """Find the gain that one end's antenna loses because it is not aimed at the azimuth `toward_deg`."""
    columns = columns_at(end)
    if (typed_db := inputs.given(columns.orientation_db)) is not None:
        return float(typed_db)
    aim_deg, tilt_deg = inputs.given(columns.aim_deg), inputs.given(columns.tilt_deg)
    if aim_deg is None and not tilt_deg:
        return 0.0
    pattern = find_pattern(inputs.given(columns.pattern), library.named("pattern"))
    if pattern is None:
        notes.append(ORIENTATION_FROM_ENVELOPE(end=end.upper()))
    else:
        pattern = pattern.suited(inputs.transmit_mhz(end), inputs.text("polarization"))
    pan_deg = inputs.pan_deg(end, toward_deg)
    peak_dbi = inputs.number(columns.gain_dbi)
    return peak_dbi - float(gain_toward_dbi(pattern, peak_dbi, pan_deg, 0, tilt_deg or 0))
