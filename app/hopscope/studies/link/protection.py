"""The diversity that one direction has, and the outage that it leaves. Probabilities are fractions."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from hopscope.errors import InputError
from hopscope.models.fading import diversity
from hopscope.models.fading.selective_fading import activity
from hopscope.notes import Note, NoteKind
from hopscope.project.field import other_end
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import columns_at
from hopscope.project.link.methods import MULTIPATH
from hopscope.studies.link.group import Figures

# The paths that P.530-7 §6.2 rests on.
_ITU_BAND_MHZ = (2000.0, 11000.0)
_ITU_SPACE_KM, _ITU_SPACING_M = (43.0, 240.0), (3.0, 23.0)
_ITU_FREQUENCY_KM = (30.0, 70.0)

DIVERSITY_SAME_HEIGHT = NoteKind(
    "diversity-same-height", "Both antennas at {end} are at one height, which gives no space diversity."
)
SPACE_DIVERSITY_RANGE = NoteKind(
    "space-diversity-range",
    "P.530's space diversity rests on {shortest:g (km)} to {longest:g km}, 2 to 11 GHz and "
    "{closest:g (m)} to {widest:g m}; this is outside that.",
)
FREQUENCY_DIVERSITY_RANGE = NoteKind(
    "frequency-diversity-range",
    "P.530's frequency diversity rests on {shortest:g (km)} to {longest:g km}, 2 to 11 GHz and 5 %; "
    "this is outside that.",
)


class Fades(NamedTuple):
    """The outages from flat fades, from selective fades, and from both."""

    flat: float
    selective: float
    total: float


@dataclass(frozen=True)
class Protection:
    """The diversity of one direction: its kind, method and spacings."""

    kind: str
    method: str
    spacing_m: float
    spacing_mhz: float
    imbalance_db: float
    combiner_db: float | None
    """None for baseband switching."""
    most: float
    fade_shortening: float

    def without_space(self) -> "Protection":
        """Give the same protection without space diversity, for a hop that does not end at the two antennas."""
        return replace(self, spacing_m=0.0, combiner_db=None)

    @property
    def margin_gain_db(self) -> float:
        """The margin that an IF combiner adds. It is 0 in P.530's method, which counts it in the improvement."""
        if self.combiner_db is None or self.method == "ITU":
            return 0.0
        return diversity.combiner_gain_db(self.imbalance_db, self.combiner_db)

    def apply(self, km: float, ghz: float, occurrence: float, margin_db: float, flat: float, selective: float) -> Fades:
        """Reduce the flat and selective outages by the diversity improvement.

        The improvement is at least 1, though its formulas give less at small margins.
        """
        if not (self.spacing_m or self.spacing_mhz):
            return Fades(flat, selective, flat + selective)
        depth = 10 ** (-margin_db / 10)
        if self.method == "ITU":
            improvements = self._itu(km, ghz, occurrence, depth, selective)
        else:
            improvements = self._vigants(km, ghz, depth, selective / occurrence)
        flat_by, selective_by = (min(max(by, 1), self.most) for by in improvements)
        left = flat / flat_by, selective / selective_by
        return Fades(*left, min(diversity.itu_total(*left), flat + selective) if self.method == "ITU" else sum(left))

    def _itu(self, km: float, ghz: float, occurrence: float, depth: float, selective: float) -> tuple[float, float]:
        space = diversity.itu_space(km, ghz, self.spacing_m, occurrence, self.imbalance_db)
        parts = space * 10 ** ((self.combiner_db or 0) / 10), diversity.itu_frequency(km, ghz, self.spacing_mhz)
        eta = activity(occurrence)
        flat_correlation = math.prod(diversity.flat_correlation(part, occurrence, eta) for part in parts)
        return sum(parts) / depth, eta * (1 - diversity.selective_correlation(flat_correlation)) / max(selective, 1e-30)

    def _vigants(self, km: float, ghz: float, depth: float, dispersive: float) -> tuple[float, float]:
        """Find the flat and selective improvements. `depth` and `dispersive` are 10^(−A/10) of the two margins."""
        flat = selective = 0.0
        if self.spacing_m:
            per_m2 = diversity.vigants_space(km, ghz, 1, self.imbalance_db, self.combiner_db is not None)
            flat = per_m2 * self.spacing_m**2 / depth
            alone = flat
            if self.method == "Alcatel":
                selective = diversity.alcatel_dispersive(km, ghz) / max(dispersive, 1e-30)
            else:
                joint = depth / self.spacing_m + dispersive / diversity.NORTEL_DISPERSIVE_SPACING_M
                flat = per_m2 * self.spacing_m / joint
                selective = per_m2 * diversity.NORTEL_DISPERSIVE_SPACING_M / joint
            if self.kind == "angle":
                flat = min(diversity.ANGLE_FLAT_SHARE * alone, diversity.ANGLE_MOST_FLAT)
        frequency = diversity.vigants_frequency(km, ghz, self.spacing_mhz) / (depth + dispersive)
        return flat + frequency, selective + frequency


_NO_DIVERSITY = Protection(
    kind="none", method="", spacing_m=0, spacing_mhz=0, imbalance_db=0, combiner_db=None, most=1, fade_shortening=1
)


def protection(inputs: Inputs, rx: str, km: float, budget: Figures, notes: list[Note]) -> Protection:
    """Work out from the link's columns what diversity the receiver at end `rx` has. Warnings are added to `notes`."""
    link = inputs.link
    paired = [end for end in (rx, other_end(rx)) if link.end(end).diversity_height_m is not None]
    if link.frequency_spacing_mhz is None:
        implied = "space" if paired else "none"
    else:
        implied = "quad" if paired else "frequency"
    kind = inputs.option("diversity", implied)
    if kind in ("space", "hybrid", "quad") and not paired:
        raise InputError(f"{kind} diversity needs diversity_height_a_m or diversity_height_b_m")

    spacing_m = spacing_mhz = imbalance_db = 0.0
    working = 1
    if kind == "angle" and (rx in paired or not paired):
        spacing_m = diversity.ANGLE_SPACING_M
    elif kind == "hybrid" or (kind in ("space", "quad") and rx in paired):
        # In hybrid diversity the two antennas of one end also send, each on its own frequency.
        columns = columns_at(paired[0])
        spacing_m = abs(inputs.number(columns.diversity_height_m) - inputs.number(columns.height_m))
        if not spacing_m:
            notes.append(DIVERSITY_SAME_HEIGHT(end=paired[0].upper()))
    if spacing_m and "diversity_level_dbm" in budget:
        imbalance_db = budget["diversity_level_dbm"] - budget["rx_level_dbm"]
    if kind in ("frequency", "hybrid", "quad"):
        working = round(inputs.number("working_channels"))
        apart_mhz = inputs.needed("frequency_spacing_mhz", f"{kind} diversity")
        spacing_mhz = diversity.equivalent_spacing_mhz(apart_mhz, working)
    if not (spacing_m or spacing_mhz):
        return _NO_DIVERSITY

    by_signature = link.signature_width_mhz is not None or link.dispersive_margin_db is None
    is_itu = by_signature and kind != "angle" and MULTIPATH[inputs.text("multipath_method")].is_p530
    method = inputs.option("diversity_method", "ITU" if is_itu else "Nortel")
    if kind == "angle" and method == "ITU":
        raise InputError("angle diversity needs the diversity method Nortel or Alcatel")
    if method == "ITU":
        notes += _itu_range_notes(km, budget["frequency_mhz"], spacing_m, spacing_mhz)
    combined = spacing_m and inputs.option("combiner") == "IF"
    combiner_db = inputs.number("combiner_gain_db") if combined else None
    most = inputs.given("most_improvement") or math.inf
    shortening = 0.75 if working > 1 and not spacing_m else 0.5
    return Protection(kind, method, spacing_m, spacing_mhz, imbalance_db, combiner_db, most, shortening)


def _itu_range_notes(km: float, mhz: float, spacing_m: float, spacing_mhz: float) -> list[Note]:
    notes = []
    in_band = _ITU_BAND_MHZ[0] <= mhz <= _ITU_BAND_MHZ[1]
    shortest, longest = _ITU_SPACE_KM
    closest, widest = _ITU_SPACING_M
    if spacing_m and not (in_band and shortest <= km <= longest and closest <= spacing_m <= widest):
        notes.append(SPACE_DIVERSITY_RANGE(shortest=shortest, longest=longest, closest=closest, widest=widest))
    shortest, longest = _ITU_FREQUENCY_KM
    if spacing_mhz and not (in_band and shortest <= km <= longest and spacing_mhz <= 0.05 * mhz):
        notes.append(FREQUENCY_DIVERSITY_RANGE(shortest=shortest, longest=longest))
    return notes
