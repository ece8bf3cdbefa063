"""Reading a link's values in a study, with a record of what was used and what was assumed."""

from typing import Any

from hopscope.errors import InputError
from hopscope.notes import Note
from hopscope.project.field import assumption, other_end
from hopscope.project.link.link import FIELDS, Link, columns_at


class Inputs:
    """A link's values with the defaults filled in. It records each column that is used, and each that is assumed."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.assumed: dict[str, float | str] = {}
        self.used: dict[str, float | str] = {}

    def number(self, name: str, default: float | None = None) -> float:
        """Read a number. If it is empty, assume `default`, or else the column's own default."""
        return float(self._value(name, default))

    def given(self, name: str) -> Any:
        """Read a value that need not be there. Gives None if it is empty."""
        value = getattr(self.link, name)
        if value is not None:
            self.used[name] = value
        return value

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
        branching_db = self.given(columns.tx_branching_db if sending else columns.rx_branching_db) or 0
        radome_db = self.given(columns.radome_db) or 0
        return self.number(columns.loss_db) + (branching_db + radome_db)

    def text(self, name: str) -> str:
        """Read a text. If it is empty, assume the column's default."""
        return str(self._value(name))

    def transmit_mhz(self, end: str) -> float:
        """Give the frequency that this end transmits."""
        return (end == "b" and self.link.frequency_b_mhz) or self.link.frequency_mhz

    def transmit_dbm(self, end: str) -> float:
        """Give the power that this end transmits."""
        own = self.given("tx_power_b_dbm") if end == "b" else None
        return self.number("tx_power_dbm") if own is None else own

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

    def _value(self, name: str, default: float | None = None) -> float | str:
        value: float | str | None = getattr(self.link, name)
        if value is None:
            value = FIELDS[name].default if default is None else default
            assert value is not None
            self.assumed[name] = value
        self.used[name] = value
        return value
