"""A link as the user gave it."""

from dataclasses import dataclass
from typing import Any

from hopscope.errors import InputError
from hopscope.project.field import other_end
from hopscope.project.link.columns import FIELDS, describe


@dataclass(frozen=True, kw_only=True)
class Link:
    """One row of the link table. None means not given; docs/columns.md lists what is then assumed."""

    lat_a: float
    lon_a: float
    lat_b: float
    lon_b: float
    frequency_mhz: float
    link: str = "Link"
    site_a: str | None = None
    site_b: str | None = None
    height_a_m: float | None = None
    height_b_m: float | None = None
    gain_a_dbi: float | None = None
    gain_b_dbi: float | None = None
    loss_a_db: float | None = None
    loss_b_db: float | None = None
    pattern_a: str | None = None
    pattern_b: str | None = None
    altitude_a_m: float | None = None
    altitude_b_m: float | None = None
    diameter_a_m: float | None = None
    diameter_b_m: float | None = None
    tilt_a_deg: float | None = None
    tilt_b_deg: float | None = None
    tower_a_m: float | None = None
    tower_b_m: float | None = None
    diversity_height_a_m: float | None = None
    diversity_height_b_m: float | None = None
    diversity_gain_a_dbi: float | None = None
    diversity_gain_b_dbi: float | None = None
    interference_a_dbm: float | None = None
    interference_b_dbm: float | None = None
    antenna_a: str | None = None
    antenna_b: str | None = None
    feeder_a: str | None = None
    feeder_b: str | None = None
    feeder_length_a_m: float | None = None
    feeder_length_b_m: float | None = None
    tx_branching_a_db: float | None = None
    tx_branching_b_db: float | None = None
    rx_branching_a_db: float | None = None
    rx_branching_b_db: float | None = None
    radome_a_db: float | None = None
    radome_b_db: float | None = None
    aim_a_deg: float | None = None
    aim_b_deg: float | None = None
    orientation_a_db: float | None = None
    orientation_b_db: float | None = None
    diversity_loss_a_db: float | None = None
    diversity_loss_b_db: float | None = None
    frequency_b_mhz: float | None = None
    tx_power_dbm: float | None = None
    rx_threshold_dbm: float | None = None
    bandwidth_mhz: float | None = None
    tx_power_b_dbm: float | None = None
    rx_threshold_b_dbm: float | None = None
    radio: str | None = None
    channel: str | None = None
    noise_figure_db: float | None = None
    atpc_range_db: float | None = None
    xpd_db: float | None = None
    profile: str | None = None
    polarization: str | None = None
    availability_target_pct: float | None = None
    clearance_target_f1: float | None = None
    k_factor: float | None = None
    rain_rate_mm_h: float | None = None
    dn1: float | None = None
    area_roughness_m: float | None = None
    climate_factor: float | None = None
    temperature_c: float | None = None
    pressure_hpa: float | None = None
    water_vapour_g_m3: float | None = None
    delta_n: float | None = None
    n0: float | None = None
    field_margin_db: float | None = None
    obstruction_loss_db: float | None = None
    modulation: str | None = None
    lowest_modulation: str | None = None
    highest_modulation: str | None = None
    power_rule: str | None = None
    multipath_method: str | None = None
    rain_method: str | None = None
    rain_region: str | None = None
    rain_file: str | None = None
    rain_coefficients: str | None = None
    shallow_fades: str | None = None
    year_conversion: str | None = None
    geoclimatic_factor: float | None = None
    log_k: float | None = None
    dn75: float | None = None
    pl_pct: float | None = None
    terrain_type: str | None = None
    water_body: str | None = None
    coastal_fraction: float | None = None
    grazing_mrad: float | None = None
    c_factor: float | None = None
    path_roughness_m: float | None = None
    roughness_reference: str | None = None
    kq_factor: float | None = None
    kq_frequency_exponent: float | None = None
    kq_distance_exponent: float | None = None
    obstruction_fading: str | None = None
    k_median: float | None = None
    k_99: float | None = None
    dispersive_margin_db: float | None = None
    dispersive_factor: float | None = None
    signature_width_mhz: float | None = None
    signature_depth_db: float | None = None
    signature_nonminimum_db: float | None = None
    signature_delay_ns: float | None = None
    cochannel: str | None = None
    xpif_db: float | None = None
    xpic_xpd_db: float | None = None
    polarization_spacing_m: float | None = None
    required_ci_db: float | None = None
    diversity: str | None = None
    frequency_spacing_mhz: float | None = None
    working_channels: float | None = None
    diversity_method: str | None = None
    combiner: str | None = None
    combiner_gain_db: float | None = None
    most_improvement: float | None = None
    ses_definition: str | None = None
    sdh_path: str | None = None
    threshold_1e6_dbm: float | None = None
    residual_threshold_dbm: float | None = None
    residual_ber: float | None = None
    burst_alpha1: float | None = None
    burst_alpha2: float | None = None
    burst_alpha3: float | None = None
    mobile_environment: str | None = None
    location_sigma_db: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                FIELDS[name].check(value)
            elif FIELDS[name].required:
                raise InputError(f"{name} is empty")


class Inputs:
    """A link's values with defaults filled in. It notes each default that is really used."""

    def __init__(self, link: Link) -> None:
        self.link = link
        self.assumed: dict[str, float | str] = {}
        self.used: dict[str, float | str] = {}

    def number(self, name: str, default: float | None = None) -> float:
        """`default` is assumed in place of the column's own."""
        return float(self._value(name, default))

    def given(self, name: str) -> Any:
        """The value, or None: for an input that need not be there."""
        value = getattr(self.link, name)
        if value is not None:
            self.used[name] = value
        return value

    def option(self, name: str, default: str | None = None) -> str:
        """A choice of method. Its default is no guess about the world, so it is not flagged."""
        self.used[name] = getattr(self.link, name) or default or str(FIELDS[name].default)
        return str(self.used[name])

    def needed(self, name: str, purpose: str) -> float:
        if getattr(self.link, name) is None:
            raise InputError(f"{purpose} needs {name}")
        return self.number(name)

    def end_loss_db(self, end: str, sending: bool) -> float:
        """Between the radio and the air: feeder, branching and radome."""
        parts = self.given(f"{'tx' if sending else 'rx'}_branching_{end}_db"), self.given(f"radome_{end}_db")
        return self.number(f"loss_{end}_db") + sum(filter(None, parts))

    def text(self, name: str) -> str:
        return str(self._value(name))

    def transmit_mhz(self, end: str) -> float:
        return (end == "b" and self.link.frequency_b_mhz) or self.link.frequency_mhz

    def transmit_dbm(self, end: str) -> float:
        own = self.given("tx_power_b_dbm") if end == "b" else None
        return self.number("tx_power_dbm") if own is None else own

    def threshold_dbm(self, end: str) -> float:
        own = self.given("rx_threshold_b_dbm") if end == "b" else None
        return self.number("rx_threshold_dbm") if own is None else own

    def pan_deg(self, end: str, toward_deg: float) -> float:
        """How far this azimuth is off the antenna's own. An antenna without a fixed one turns to face it."""
        aim_deg = self.given(f"aim_{end}_deg")
        return 0.0 if aim_deg is None else float(toward_deg - aim_deg + 180) % 360 - 180

    def diversity_end(self, rx: str) -> str:
        """Whose two antennas serve this receiver. In hybrid diversity they also send, each on its own frequency."""
        lone = getattr(self.link, f"diversity_height_{rx}_m") is None
        return other_end(rx) if lone and self.link.diversity == "hybrid" else rx

    def assumptions(self) -> list[str]:
        """The defaults used so far, in words."""
        return [describe(FIELDS[name], value) for name, value in self.assumed.items()]

    def _value(self, name: str, default: float | None = None) -> float | str:
        value: float | str | None = getattr(self.link, name)
        if value is None:
            value = FIELDS[name].default if default is None else default
            assert value is not None
            self.assumed[name] = value
        self.used[name] = value
        return value
