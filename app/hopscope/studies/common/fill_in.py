"""A link with the values filled in that follow from its other values, the equipment tables and the climate maps."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import Any

from hopscope.errors import InputError
from hopscope.geo.geodesic import wrap_longitude
from hopscope.models.antennas.generic_equipment import DISH_EFFICIENCY, dish_gain_dbi
from hopscope.notes import Note, NoteKind
from hopscope.phrases import phrase
from hopscope.project import climate, typed_climate
from hopscope.project.equipment import RADIO_COLUMNS
from hopscope.project.field import ENDS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.carriers import carriers_of
from hopscope.project.link.inputs import Inputs
from hopscope.project.link.link import Link, columns_at
from hopscope.studies.common import equipment
from hopscope.studies.link.passives import passive_route
from hopscope.terrain.mosaic import Terrain

_MAPPED = (
    *("rain_rate_mm_h", "rain_height_km", "dn1", "delta_n", "n0"),
    *("area_roughness_m", "temperature_c", "log_k", "dn75"),
)
_FILLED_FROM = attrgetter(
    *("altitude_a_m", "altitude_b_m", "antenna_a", "antenna_b", "diameter_a_m", "diameter_b_m"),
    *("feeder_a", "feeder_b", "radio"),
)
HEIGHT_AND_ALTITUDE = NoteKind(
    "height-and-altitude",
    "The antenna at {end} has both a height and an altitude. The height is used, which puts it {gap:.1f m} {side}.",
)
UNKNOWN_MODEL = NoteKind("unknown-model", "The {kind} '{name}' is in no {kind} table, so its values are assumed.")
FEEDER_LENGTH = NoteKind("feeder-length", "The feeder at {end} is assumed to be as long as its antenna is high.")


def complete(link: Link, terrain: Terrain, library: Library = NO_FILES) -> Link:
    """Fill in a link's empty values where they follow from the rest. What stays empty will be assumed."""
    return FilledLink(link, terrain, library).link


def height_from_altitude_m(link: Link, end: str, ground_m: float) -> float:
    """Turn an antenna's altitude into its height above the ground."""
    altitude_m = link.end(end).altitude_m
    assert altitude_m is not None
    if altitude_m < ground_m + 0.1:
        words = "{column} is {altitude:g m}, but the ground there is at {ground:.1f m}"
        raise InputError(phrase(words, column=columns_at(end).altitude_m, altitude=altitude_m, ground=ground_m))
    return altitude_m - ground_m


def altitude_warnings(link: Link, grounds_m: Sequence[float]) -> list[Note]:
    """Warn of each end whose height and altitude disagree. The height is the one that counts."""
    notes = []
    for end, ground_m in zip(ENDS, grounds_m, strict=True):
        columns = columns_at(end)
        height_m, altitude_m = getattr(link, columns.height_m), getattr(link, columns.altitude_m)
        if height_m is None or altitude_m is None:
            continue
        above_m = ground_m + height_m - altitude_m
        if abs(above_m) > 1:
            side = "higher" if above_m > 0 else "lower"
            notes.append(HEIGHT_AND_ALTITUDE(end=end.upper(), gap=abs(above_m), side=side))
    return notes


class FilledLink:
    """A link with its empty values filled in, as `link`, and the record of where each came from."""

    def __init__(self, typed: Link, terrain: Terrain, library: Library) -> None:
        self._typed = typed
        self._library = library
        self._values: dict[str, Any] = {}
        self.sources: dict[str, str] = {}
        """Where each value that was filled in comes from."""
        self.notes: list[Note] = []
        self.consulted: list[str] = []
        """Columns that count only through the values that they helped to fill in."""
        if (values := _FILLED_FROM(typed)).count(None) < len(values):
            self._mhz = sum(map(Inputs(typed).transmit_mhz, ENDS)) / 2
            for end in ENDS:
                self._height(end, terrain)
                self._antenna(end)
                self._feeder(end)
            self._radio()
        if typed.more_channels and typed.xpif_db:
            with suppress(InputError):  # the analysis of its carriers gives the error
                self._offer("cochannel", carriers_of(typed)[0].link.cochannel, "its channel on both polarisations")
        self._climate()
        self.link = replace(typed, **self._values) if self._values else typed

    def _offer(self, name: str, value: float | str | None, source: str, generic: bool = False) -> None:
        if value is not None and getattr(self._typed, name) is None and name not in self._values:
            self._values[name] = value
            self.sources[name] = source
            if generic:
                self.notes.append(equipment.GENERIC_EQUIPMENT())

    def _model(self, kind: str, name: str | None, *columns: str) -> tuple[list[Any], str, bool]:
        """Find a model's rows, their source, and whether they are generic.

        An unknown model is only a label, as long as the link has the `columns` that it would give.
        """
        if not name:
            return [], "", False
        rows, source = equipment.rows_named(self._library, kind, name)
        lacking = [column for column in columns if getattr(self._typed, column) is None and column not in self._values]
        if not rows and lacking:
            equipment.check_rows(self._library, kind, name)
            self.notes.append(UNKNOWN_MODEL(kind=kind, name=name))
        return rows, source, equipment.is_generic(kind, rows)

    def _height(self, end: str, terrain: Terrain) -> None:
        typed = self._typed.end(end)
        if typed.altitude_m is None or typed.height_m is not None:
            return
        hops = passive_route(self._typed, self._library.rows("passives"), terrain, self._library).hops
        ground_m = float(hops[0].profile.ground_m[0] if end == "a" else hops[-1].profile.ground_m[-1])
        height_m = height_from_altitude_m(self._typed, end, ground_m)
        self._offer(columns_at(end).height_m, height_m, "its altitude less the ground's")

    def _antenna(self, end: str) -> None:
        typed, columns = self._typed.end(end), columns_at(end)
        wanted = [columns.gain_dbi] if typed.diameter_m is None else []
        rows, source, generic = self._model("antenna", typed.antenna, *wanted)
        if rows:
            antenna = equipment.nearest_row(rows, self._mhz)  # the build check fails one that is out of its band
            self._offer(
                columns.gain_dbi, min(max(equipment.antenna_gain_dbi(antenna, self._mhz), -10), 80), source, generic
            )
            self._offer(columns.radome_db, antenna.radome_db, source, generic)
            self._offer(columns.pattern, antenna.pattern, source, generic)
            if antenna.xpd_db is not None and antenna.xpd_db < self._values.get("xpd_db", 0):
                del self._values["xpd_db"]  # the poorer antenna counts
            self._offer("xpd_db", antenna.xpd_db, source, generic)
        if typed.diameter_m:
            words = "a {diameter:.3g m} dish of {efficiency:.0%} efficiency"
            dish = phrase(words, diameter=typed.diameter_m, efficiency=DISH_EFFICIENCY)
            self._offer(columns.gain_dbi, dish_gain_dbi(typed.diameter_m, self._mhz), dish)

    def _feeder(self, end: str) -> None:
        typed, columns = self._typed.end(end), columns_at(end)
        rows, source, generic = self._model("feeder", typed.feeder, columns.loss_db)
        if not rows or typed.loss_db is not None:
            return
        self.consulted.append(columns.feeder_length_m)
        length_m = typed.feeder_length_m
        if length_m is None:
            self.notes.append(FEEDER_LENGTH(end=end.upper()))
            length_m = self._values.get(columns.height_m) or Inputs(self._typed).number(columns.height_m)
        loss_db = equipment.feeder_loss_db(rows, length_m, self._mhz)
        self._offer(
            columns.loss_db, loss_db, phrase("{length:.4g m} of {model}", length=length_m, model=source), generic
        )

    def _radio(self) -> None:
        rows, source, generic = self._model("radio", self._typed.radio, "tx_power_dbm", "rx_threshold_dbm")
        if rows:
            reference = equipment.radio_states(self._typed, rows)[1]
            if any(row.modulation for row in rows):
                self.consulted += ["modulation", "lowest_modulation", "highest_modulation"]
            for name in ("tx_power_dbm", "rx_threshold_dbm", *RADIO_COLUMNS):
                self._offer(name, getattr(reference, name), source, generic)

    def _climate(self) -> None:
        link, library = self._typed, self._library
        if not library.named("climate") and not library.named(typed_climate.KIND):
            return
        lat = (link.lat_a + link.lat_b) / 2
        lon = float(wrap_longitude((link.lon_a + wrap_longitude(link.lon_b, link.lon_a)) / 2))
        for name in (*_MAPPED, *(("k_median", "k_99") if link.obstruction_fading else ())):
            replaced = name == "rain_rate_mm_h" and (link.rain_region or link.rain_file)
            if getattr(link, name) is None and not replaced and (found := climate.lookup(library, name, lat, lon)):
                self._offer(name, *found)
