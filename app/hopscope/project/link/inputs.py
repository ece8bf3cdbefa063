"""Reading a link's values in a study, with a record of what was used and what was assumed."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any, ClassVar

from hopscope.errors import InputError
from hopscope.models.antennas.generic_equipment import dish_gain_dbi
from hopscope.notes import Note
from hopscope.project.field import assumption, other_end
from hopscope.project.link.link import FIELDS, Link, columns_at

_LARGEST_ASSUMED_DISH_M = 1.8


def _height_within_tower(end: str) -> Callable[[Link], float]:
    usual_m = float(FIELDS["height_a_m"].default or 0)
    tower_m = attrgetter(columns_at(end).tower_m)
    return lambda link: min(usual_m, tower_m(link) or usual_m)


def _gain_within_band(link: Link) -> float:
    """Give the usual gain, or that of a large dish at frequencies where the usual one would need a larger."""
    lowest_mhz = min(link.frequency_mhz, link.frequency_b_mhz or link.frequency_mhz)
    return min(float(FIELDS["gain_a_dbi"].default or 0), round(dish_gain_dbi(_LARGEST_ASSUMED_DISH_M, lowest_mhz), 1))


class Inputs:
    """A link's values with the defaults filled in. It records each column that is used, and each that is assumed."""

    FITTED: ClassVar[dict[str, Callable[[Link], float]]] = {
        "height_a_m": _height_within_tower("a"),
        "height_b_m": _height_within_tower("b"),
        "gain_a_dbi": _gain_within_band,
        "gain_b_dbi": _gain_within_band,
    }
    """Defaults that must not contradict the link's other values."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.assumed: dict[str, float | str] = {}
        self.used: dict[str, float | str] = {}

    def typed(self, name: str) -> Any:
        """Look at a value without recording that it was used. Gives None if it is empty."""
        return getattr(self.link, name)

    def number(self, name: str, default: float | None = None) -> float:
        """Read a number. If it is empty, assume what was assumed before, or else `default`, or else the usual one."""
        return float(self._value(name, default))

    def given(self, name: str) -> Any:
        """Read a value that need not be there. Gives None if it is empty."""
        value = self.typed(name)
        if value is not None:
            self.used[name] = value
        return value

    def given_or_zero(self, name: str) -> Any:
        """Read a loss or an allowance that counts as zero if it is empty."""
        value = self.given(name)
        return 0.0 if value is None else value

    def option(self, name: str, default: str | None = None) -> str:
        """Read a choice of method. Its default is no guess about the world, so it does not count as assumed."""
        self.used[name] = getattr(self.link, name) or default or str(FIELDS[name].default)
        return str(self.used[name])

    def needed(self, name: str, purpose: str) -> float:
        """Read a number that `purpose` cannot do without."""
        if getattr(self.link, name) is None:
            raise InputError(f"{purpose} needs {name}")
        return self.number(name)

    def end_loss_db(self, end: str, sending: bool) -> float:
        """Add up the losses between the radio and the air: feeder, branching and radome."""
        columns = columns_at(end)
        branching_db = self.given_or_zero(columns.tx_branching_db if sending else columns.rx_branching_db)
        radome_db = self.given_or_zero(columns.radome_db)
        return self.number(columns.loss_db) + (branching_db + radome_db)

    def text(self, name: str) -> str:
        """Read a text. If it is empty, assume the column's default."""
        return str(self._value(name))

    def transmit_mhz(self, end: str) -> float:
        """Give the frequency that this end transmits."""
        own = end == "b" and self.link.frequency_b_mhz is not None
        return self.typed("frequency_b_mhz" if own else "frequency_mhz")

    def radio_dbm(self, end: str) -> float:
        """Give the power that this end's radio is set to, before any EIRP limit."""
        own = self.given("tx_power_b_dbm") if end == "b" else None
        return self.number("tx_power_dbm") if own is None else own

    def allowed_dbm(self, end: str) -> float | None:
        """Give the most power that keeps this end within the EIRP limit, or None if there is no limit."""
        if (limit_dbm := self.given("max_eirp_dbm")) is None:
            return None
        return limit_dbm - self.number(columns_at(end).gain_dbi) + self.end_loss_db(end, sending=True)

    def transmit_dbm(self, end: str) -> float:
        """Give the power that this end transmits: the radio's, lowered to meet any EIRP limit."""
        power_dbm, allowed_dbm = self.radio_dbm(end), self.allowed_dbm(end)
        return power_dbm if allowed_dbm is None else self._lesser(power_dbm, allowed_dbm)

    def threshold_dbm(self, end: str) -> float:
        """Give the threshold of this end's receiver."""
        own = self.given("rx_threshold_b_dbm") if end == "b" else None
        return self.number("rx_threshold_dbm") if own is None else own

    def pan_deg(self, end: str, toward_deg: float) -> float:
        """Give the angle from the antenna's fixed azimuth to `toward_deg`. It is 0 if the antenna has none."""
        aim_deg = self.given(columns_at(end).aim_deg)
        return 0.0 if aim_deg is None else float(toward_deg - aim_deg + 180) % 360 - 180

    def diversity_end(self, rx: str) -> str:
        """Name the end whose two antennas serve receiver `rx`. In hybrid diversity that may be the far end."""
        lone = self.link.end(rx).diversity_height_m is None
        return other_end(rx) if lone and self.link.diversity == "hybrid" else rx

    def assumptions(self) -> list[Note]:
        """Give a note for each default that has been used so far."""
        return [assumption(FIELDS[name], value) for name, value in self.assumed.items()]

    def _value(self, name: str, default: float | None = None) -> Any:
        value = self.typed(name)
        if value is None:
            if name not in self.assumed:
                self.assumed[name] = self._usual(name) if default is None else default
            value = self.assumed[name]
        self.used[name] = value
        return value

    def _usual(self, name: str) -> Any:
        value = self.FITTED[name](self.link) if name in self.FITTED else FIELDS[name].default
        assert value is not None
        return value

    def _lesser(self, first: float, second: float) -> float:
        return min(first, second)
