"""A link with the values filled in that follow from its other values, the equipment tables and the climate maps."""

from dataclasses import replace
from typing import Any

from hopscope.errors import InputError
from hopscope.geo.geodesic import wrap_longitude
from hopscope.models.antennas.generic_equipment import DISH_EFFICIENCY, dish_gain_dbi
from hopscope.project import climate
from hopscope.project.equipment import RADIO_COLUMNS
from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.columns import ENDS
from hopscope.project.link.link import Inputs, Link
from hopscope.studies.common import equipment
from hopscope.studies.link.passives import passive_route
from hopscope.terrain.mosaic import Terrain
from hopscope.terrain.profile import Profile

_MAPPED = ("rain_rate_mm_h", "dn1", "delta_n", "n0", "area_roughness_m", "temperature_c", "log_k", "dn75")


def complete(link: Link, terrain: Terrain, library: Library = NO_FILES) -> Link:
    """What was typed stays. What is still empty afterwards will be assumed."""
    return FilledLink(link, terrain, library).link


def height_from_altitude_m(link: Link, end: str, ground_m: float) -> float:
    altitude_m: float = getattr(link, f"altitude_{end}_m")
    if altitude_m < ground_m + 0.1:
        raise InputError(f"altitude_{end}_m is {altitude_m:g} m, but the ground there is at {ground_m:.1f} m")
    return altitude_m - ground_m


def altitude_warnings(link: Link, profile: Profile) -> list[str]:
    """Of an end that has both a height and an altitude, the height counts."""
    warnings = []
    for end, ground_m in zip(ENDS, profile.ground_m[[0, -1]].tolist(), strict=True):
        height_m, altitude_m = getattr(link, f"height_{end}_m"), getattr(link, f"altitude_{end}_m")
        if height_m is not None and altitude_m is not None and abs(ground_m + height_m - altitude_m) > 1:
            side = "higher" if ground_m + height_m > altitude_m else "lower"
            warnings.append(
                f"The antenna at {end.upper()} has both a height and an altitude. The height is used, "
                f"which puts it {abs(ground_m + height_m - altitude_m):.1f} m {side}."
            )
    return warnings


class FilledLink:
    def __init__(self, typed: Link, terrain: Terrain, library: Library) -> None:
        self._typed, self._library = typed, library
        self._values: dict[str, Any] = {}
        self.sources: dict[str, str] = {}
        """Where each value that was filled in comes from."""
        self.warnings: list[str] = []
        self.consulted: list[str] = []
        """Columns that count only through the values that they helped to fill in."""
        self._mhz = sum(map(Inputs(typed).transmit_mhz, ENDS)) / 2
        for end in ENDS:
            self._height(end, terrain)
            self._antenna(end)
            self._feeder(end)
        self._radio()
        self._climate()
        self.link = replace(typed, **self._values) if self._values else typed

    def _offer(self, name: str, value: float | str | None, source: str) -> None:
        if value is not None and getattr(self._typed, name) is None and name not in self._values:
            self._values[name], self.sources[name] = value, source
            if source.endswith("(generic)"):
                self.warnings.append(equipment.GENERIC_WARNING)

    def _model(self, kind: str, name: str | None, *columns: str) -> tuple[list[Any], str]:
        """An unknown model is only a label, as long as the link has the values that it would give."""
        rows, source = equipment.rows_named(self._library, kind, name) if name else ([], "")
        lacking = [column for column in columns if getattr(self._typed, column) is None and column not in self._values]
        if name and not rows and lacking:
            self.warnings.append(f"The {kind} '{name}' is in no {kind} table, so its values are assumed.")
        return rows, source

    def _height(self, end: str, terrain: Terrain) -> None:
        altitude_m = getattr(self._typed, f"altitude_{end}_m")
        if altitude_m is None or getattr(self._typed, f"height_{end}_m") is not None:
            return
        hops = passive_route(self._typed, self._library.rows("passives"), terrain, self._library).hops
        ground_m = float(hops[0].profile.ground_m[0] if end == "a" else hops[-1].profile.ground_m[-1])
        height_m = height_from_altitude_m(self._typed, end, ground_m)
        self._offer(f"height_{end}_m", height_m, "its altitude less the ground's")

    def _antenna(self, end: str) -> None:
        gain, diameter_m = f"gain_{end}_dbi", getattr(self._typed, f"diameter_{end}_m")
        columns = [gain] * (diameter_m is None)
        rows, source = self._model("antenna", getattr(self._typed, f"antenna_{end}"), *columns)
        if rows:
            antenna = equipment.nearest_band(rows, self._mhz)
            if antenna is None:
                raise InputError(f"the antenna '{rows[0].antenna}' has no gain for {self._mhz:g} MHz")
            self._offer(gain, equipment.antenna_gain_dbi(antenna, self._mhz), source)
            self._offer(f"radome_{end}_db", antenna.radome_db, source)
            self._offer(f"pattern_{end}", antenna.pattern, source)
            if antenna.xpd_db is not None and antenna.xpd_db < self._values.get("xpd_db", 0):
                del self._values["xpd_db"]  # the poorer antenna counts
            self._offer("xpd_db", antenna.xpd_db, source)
        if diameter_m:
            source = f"a {diameter_m:.3g} m dish of {DISH_EFFICIENCY:.0%} efficiency"
            self._offer(gain, dish_gain_dbi(diameter_m, self._mhz), source)

    def _feeder(self, end: str) -> None:
        rows, source = self._model("feeder", getattr(self._typed, f"feeder_{end}"), f"loss_{end}_db")
        if not rows or getattr(self._typed, f"loss_{end}_db") is not None:
            return
        self.consulted.append(f"feeder_length_{end}_m")
        height_m = self._values.get(f"height_{end}_m") or Inputs(self._typed).number(f"height_{end}_m")
        length_m = getattr(self._typed, f"feeder_length_{end}_m")
        if length_m is None:
            self.warnings.append(f"The feeder at {end.upper()} is assumed to be as long as its antenna is high.")
        length_m = height_m if length_m is None else length_m
        loss_db = equipment.feeder_loss_db(rows, length_m, self._mhz)
        self._offer(f"loss_{end}_db", loss_db, f"{length_m:.4g} m of {source}")

    def _radio(self) -> None:
        rows, source = self._model("radio", self._typed.radio, "tx_power_dbm", "rx_threshold_dbm")
        if rows:
            reference = equipment.radio_states(self._typed, rows)[1]
            if any(row.modulation for row in rows):
                self.consulted += ["modulation", "lowest_modulation", "highest_modulation"]
            for name in ("tx_power_dbm", "rx_threshold_dbm", *RADIO_COLUMNS):
                self._offer(name, getattr(reference, name), source)

    def _climate(self) -> None:
        link, maps = self._typed, self._library.named("climate").values()
        if not maps:
            return
        lat = (link.lat_a + link.lat_b) / 2
        lon = float(wrap_longitude((link.lon_a + wrap_longitude(link.lon_b, link.lon_a)) / 2))
        for name in (*_MAPPED, *(("k_median", "k_99") if link.obstruction_fading else ())):
            replaced = name == "rain_rate_mm_h" and (link.rain_region or link.rain_file)
            if getattr(link, name) is None and not replaced and (found := climate.lookup(maps, name, lat, lon)):
                self._offer(name, *found)
