"""Rows of the antenna, feeder and radio tables."""

from dataclasses import dataclass, replace

from hopscope.errors import InputError
from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS

RADIO_COLUMNS = (
    "bandwidth_mhz",
    "noise_figure_db",
    "atpc_range_db",
    "dispersive_margin_db",
    "signature_width_mhz",
    "signature_depth_db",
    "signature_nonminimum_db",
    "threshold_1e6_dbm",
    "residual_threshold_dbm",
    "xpif_db",
    "max_rx_dbm",
)
"""Link columns that a radio's row may fill."""


_BAND = (
    Field("band_low_mhz", "Band from", "MHz", (1, 350000), help="The lowest frequency that it is made for.",
          aliases=("bandlow", "bandfrom", "minfrequency", "lowfrequency")),
    Field("band_high_mhz", "Band to", "MHz", (1, 1e6), help="The highest frequency that it is made for.",
          aliases=("bandhigh", "bandto", "maxfrequency", "highfrequency")),
)  # fmt: skip


def _table(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


ANTENNA_FIELDS = _table(
    Field("antenna", "Antenna", aliases=("antenna", "antennamodel"), required=True),
    Field("diameter_m", "Diameter", "m", (0.05, 40), aliases=("diameter",)),
    Field("gain_dbi", "Gain", "dBi", (-10, 80), help="Without it, from the diameter.", aliases=("gain",)),
    Field(
        "frequency_mhz",
        "At frequency",
        "MHz",
        (100, 350000),
        help="The frequency at which the gain holds.",
        aliases=("frequency",),
    ),
    Field("xpd_db", "XPD", "dB", (0, 60), aliases=("xpd",)),
    Field("radome_db", "Radome loss", "dB", (0, 30), aliases=("radome",)),
    Field("pattern", "Pattern", aliases=("pattern",)),
    *_BAND,
)
FEEDER_FIELDS = _table(
    Field("feeder", "Feeder", aliases=("feeder", "feedermodel"), required=True),
    Field(
        "frequency_mhz", "At frequency", "MHz", (100, 350000), help="Several rows make a curve.", aliases=("frequency",)
    ),
    Field("loss_db_100m", "Loss", "dB/100 m", (0, 1000), required=True),
    Field("connector_db", "Connectors", "dB", (0, 20), aliases=("connector", "connectorloss")),
)
RADIO_FIELDS = _table(
    Field("radio", "Radio", aliases=("radio", "radiomodel"), required=True),
    Field("modulation", "Modulation", help="A row for each state of an adaptive radio.", aliases=("modulation",)),
    *(replace(FIELDS[name], required=True, default=None, help="") for name in ("tx_power_dbm", "rx_threshold_dbm")),
    Field("throughput_mbps", "Throughput", "Mbit/s", (0, 1e6), aliases=("throughput", "capacity")),
    *(replace(FIELDS[name], default=None) for name in RADIO_COLUMNS),
    *_BAND,
)


@dataclass(frozen=True, kw_only=True)
class Antenna:
    """One row of the antenna table: a model in one band."""

    antenna: str
    diameter_m: float | None = None
    gain_dbi: float | None = None
    frequency_mhz: float | None = None
    xpd_db: float | None = None
    radome_db: float | None = None
    pattern: str | None = None
    band_low_mhz: float | None = None
    band_high_mhz: float | None = None

    def __post_init__(self) -> None:
        if self.diameter_m is None and self.gain_dbi is None:
            raise InputError(f"the antenna '{self.antenna}' needs a diameter or a gain")


@dataclass(frozen=True, kw_only=True)
class Feeder:
    """One row of the feeder table: a model's loss at one frequency."""

    feeder: str
    loss_db_100m: float
    frequency_mhz: float | None = None
    connector_db: float | None = None


@dataclass(frozen=True, kw_only=True)
class RadioState:
    """One row of the radio table: a model in one modulation state."""

    radio: str
    tx_power_dbm: float
    rx_threshold_dbm: float
    modulation: str | None = None
    throughput_mbps: float | None = None
    bandwidth_mhz: float | None = None
    noise_figure_db: float | None = None
    atpc_range_db: float | None = None
    dispersive_margin_db: float | None = None
    signature_width_mhz: float | None = None
    signature_depth_db: float | None = None
    signature_nonminimum_db: float | None = None
    threshold_1e6_dbm: float | None = None
    residual_threshold_dbm: float | None = None
    xpif_db: float | None = None
    max_rx_dbm: float | None = None
    band_low_mhz: float | None = None
    band_high_mhz: float | None = None
