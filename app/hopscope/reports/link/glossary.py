"""Every figure of a link's result: its name, method, equation and inputs. No numpy: the page imports this.

What differs between the multipath methods or the rain methods comes from their records in `project/link/methods.py`.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from hopscope.project.link import methods
from hopscope.project.link.link import FIELDS
from hopscope.project.options.diffraction import METHOD_TITLES

Wording = str | tuple[str, Mapping[str, str]]
"""One text, or the name of a column with a text for each of its choices."""


class Term(NamedTuple):
    """How one figure is named, shown and explained. A term without a method is only a step toward others."""

    label: str
    unit: str
    style: str
    """A number of decimals, `g`, `outage` or `availability`."""
    method: Wording = ""
    equation: Wording = ""
    inputs: Wording = ""
    """Names of figures or link columns, with spaces between. {t} is the end that sends, and {r} the other."""


def _by_multipath(text_of: Callable[[methods.MultipathMethod], str]) -> Wording:
    return "multipath_method", {name: text_of(method) for name, method in methods.MULTIPATH.items()}


_MULTIPATH = _by_multipath(lambda method: method.source)
_RAIN_INPUTS = "rain_method", {name: " ".join(method.inputs) for name, method in methods.RAIN.items()}
_DIFFRACTION = "diffraction_method", METHOD_TITLES | {"delta-bullington": "Delta-Bullington, ITU-R P.452-17 §4.2"}
_AND_SCATTER = "Beyond the horizon, the power of troposcatter is added. A typed obstruction loss takes its place"
_DIFFRACTION_EQUATION = "diffraction_method", {
    **dict.fromkeys(METHOD_TITLES, f"The loss over the profile at the design K. {_AND_SCATTER}"),
    "delta-bullington": f"L_bulla + max(L_dsph − L_bulls, 0). {_AND_SCATTER}",
}  # fmt: skip
_DIVERSITY = "diversity_method", {
    "ITU": "ITU-R P.530-7 §6.2", "Nortel": "Vigants (1975), in Nortel's form",
    "Alcatel": "Vigants (1975), in Alcatel's form",
}  # fmt: skip
_RATIO = "Space and frequency add, to at least 1. The figure is the outage without diversity over that with it"
_VIGANTS = (
    "Frequency: 80.5·Δf/(f²·d)/(a + b). Here a = 10^(−A/10) and b = R_d·10^(−DFM/10). With an IF combiner, v² is "
    f"16·v²/(1 + v)⁴. Angle diversity has S = 9.1 m, and for flat fades a tenth of its improvement, up to 20. {_RATIO}"
)
_CROSSTALK = (
    "As degradation, crosstalk leaves the fade A at which 10^((A − M)/10) + 10^((C/I at threshold − C/I)/10) = 1. "
    "M is the margin without it, and C/I adds the crosstalk of both antennas, any canceller, and a path XPD of"
)
_G826 = "ITU-T G.826"
_BURSTS = "sdh_path residual_ber burst_alpha1 burst_alpha2 burst_alpha3"
_HOPS = " ".join(f"hop_{number}_occurrence_pct" for number in range(1, 5))
_POSITIONS = "lat_a lon_a lat_b lon_b"

# fmt: off
PATH = {
    "distance_km": Term("Length", "km", "2", "Vincenty (1975) on WGS84", "The geodesic, or the profile file's length",
                        _POSITIONS),
    "min_clearance_f1": Term("Least clearance", "F1", "2", "ITU-R P.530-17 §2.2",
                             "Least of (ray − ground − cover − d1·d2/(2·K·6371 km))/F1, with F1 = √(λ·d1·d2/d)",
                             "critical_distance_km critical_clearance_m k_factor height_a_m height_b_m"),
    "critical_distance_km": Term("Critical point, from A", "km", "2"),
    "critical_clearance_m": Term("Clearance there", "m", "1"),
    "availability_two_way_pct": Term("Two-way availability", "%", "availability", "Sum of outages",
                                     "100 − multipath of both directions − rain and obstruction of the worse one",
                                     "a_to_b.availability_annual_pct a_to_b.multipath_annual_pct "
                                     "b_to_a.availability_annual_pct b_to_a.multipath_annual_pct"),
}
SITES = {
    "ground_{t}_m": Term("Ground", "m", "1", "Bilinear interpolation", "From the terrain, or the profile file",
                         "lat_{t} lon_{t}"),
    "height_{t}_m": Term("Antenna height", "m", "1", "Input", "Above ground", "height_{t}_m"),
    "azimuth_{t}_deg": Term("True azimuth", "°", "2", "Vincenty (1975) on WGS84", "Of the geodesic", _POSITIONS),
    "vertical_angle_deg": Term("Vertical angle", "°", "2", "Geometry at K = 4/3",
                               "atan((h_far − h_near)/d − d/(2·K·6371 km)), toward the next antenna or passive",
                               "ground_a_m height_a_m ground_b_m height_b_m distance_km"),
}
BUDGET = {
    "frequency_mhz": Term("Frequency", "MHz", "10g", "Input", "Of the end that sends"),
    "tx_power_dbm": Term("Transmit power", "dBm", "1", "Input", "At the radio, lowered to meet any EIRP limit",
                         "tx_power_dbm tx_power_b_dbm max_eirp_dbm"),
    "tx_loss_db": Term("Transmit feeder loss", "dB", "1", "Sum", "Feeder + branching + radome",
                       "loss_{t}_db tx_branching_{t}_db radome_{t}_db"),
    "tx_gain_dbi": Term("Transmit antenna gain", "dBi", "1", "Input", "On the boresight", "gain_{t}_dbi"),
    "eirp_dbm": Term("EIRP", "dBm", "1", "Sum", "Power − loss + gain", "tx_power_dbm tx_loss_db tx_gain_dbi"),
    "erp_dbm": Term("ERP", "dBm", "1", "Relative to a half-wave dipole", "EIRP − 2.15", "eirp_dbm"),
    "free_space_loss_db": Term("Free-space loss", "dB", "1", "ITU-R P.525", "20·log(4π·d/λ), for each hop",
                               "slant_km frequency_mhz"),
    "gas_loss_db": Term("Gas loss", "dB", "1", "ITU-R P.676-13 Annex 1", "(γ of dry air + γ of water vapour)·d",
                        "slant_km frequency_mhz pressure_hpa temperature_c water_vapour_g_m3"),
    "diffraction_loss_db": Term("Diffraction loss", "dB", "1", _DIFFRACTION, _DIFFRACTION_EQUATION,
                                "obstruction_loss_db diffraction_method min_clearance_f1 k_factor "
                                "height_a_m height_b_m"),
    "clutter_loss_db": Term("Clutter loss", "dB", "1", "Trees or buildings round an antenna",
                            "By the kind of clutter and the frequency, at both ends", "clutter_a clutter_b"),
    "passive_gain_db": Term("Passive repeaters", "dB", "1", "Aperture theory",
                            "Each: 20·log(4π·A/λ²), or its two antennas' gains; less near field, coupling and losses",
                            "frequency_mhz"),
    "orientation_loss_db": Term("Orientation loss", "dB", "1", "The antennas' patterns, or ITU-R F.699",
                                "Peak gain − gain toward the far end, at both ends",
                                "aim_a_deg tilt_a_deg orientation_a_db aim_b_deg tilt_b_deg orientation_b_db"),
    "field_strength_dbuv_m": Term("Field strength", "dBµV/m", "1", "ITU-R P.525",
                                  "Level in an isotropic antenna + 20·log(f/MHz) + 77.22",
                                  "eirp_dbm free_space_loss_db gas_loss_db diffraction_loss_db passive_gain_db "
                                  "frequency_mhz"),
    "rx_gain_dbi": Term("Receive antenna gain", "dBi", "1", "Input", "On the boresight", "gain_{r}_dbi"),
    "rx_loss_db": Term("Receive feeder loss", "dB", "1", "Sum", "Feeder + branching + radome",
                       "loss_{r}_db rx_branching_{r}_db radome_{r}_db"),
    "field_margin_db": Term("Field margin", "dB", "1", "Input", "Counted as a loss"),
    "near_field_loss_db": Term("Near-field limit", "dB", "1", "Conservation of power",
                               "What the far-field gains would collect beyond all the power that is radiated"),
    "net_path_loss_db": Term("Net path loss", "dB", "1", "Sum", "Power − level", "tx_power_dbm rx_level_dbm"),
    "rx_level_dbm": Term("Received level", "dBm", "1", "Sum", "EIRP − losses + gains",
                         "eirp_dbm free_space_loss_db gas_loss_db diffraction_loss_db clutter_loss_db passive_gain_db "
                         "orientation_loss_db rx_gain_dbi rx_loss_db field_margin_db near_field_loss_db"),
    "diversity_level_dbm": Term("Diversity level", "dBm", "1", "Sum",
                                "As the main antenna's, with its own gain, feeder and diffraction loss. In hybrid "
                                "diversity the second antenna may be the sender's",
                                "rx_level_dbm diversity_height_{r}_m diversity_gain_{r}_dbi diversity_loss_{r}_db"),
    "rx_threshold_dbm": Term("Receiver threshold", "dBm", "1", "Input", "At the radio",
                             "rx_threshold_dbm rx_threshold_b_dbm modulation"),
    "fade_margin_db": Term("Fade margin", "dB", "1", "Thermal", "Level − threshold", "rx_level_dbm rx_threshold_dbm"),
}
MARGINS = {
    "noise_floor_dbm": Term("Noise floor", "dBm", "1", "Thermal noise at 290 K", "10·log(k·T·B) + noise figure",
                            "bandwidth_mhz noise_figure_db"),
    "threshold_degradation_db": Term("Threshold degradation", "dB", "1", "Interference as noise",
                                     "10·log(1 + 10^((I − N)/10))", "interference_{r}_dbm noise_floor_dbm"),
    "rain_degradation_db": Term("Degradation in rain", "dB", "1", "Interference as noise",
                                "10·log(1 + 10^((I − N)/10))", "rain_interference_{r}_dbm noise_floor_dbm"),
    "multipath_xpd_db": Term("XPD in multipath, C", "dB", "1", "ITU-R P.530-17 §4.1",
                             "min(XPD + 5, 40) − 10·log(k_XP·η/P0)", "xpd_db occurrence_pct polarization_spacing_m"),
    "required_ci_db": Term("C/I at threshold", "dB", "1", "Input", "Unless typed, threshold − noise floor",
                           "rx_threshold_dbm noise_floor_dbm"),
    "combiner_db": Term("IF combiner gain", "dB", "1", "Sum of voltages",
                        "Its best gain + 20·log((1 + v)/2) over the stronger signal, with v the ratio of the voltages",
                        "combiner_gain_db rx_level_dbm diversity_level_dbm"),
    "flat_margin_db": Term("Margin for multipath", "dB", "1", "Interference as noise",
                           "Fade margin − 10·log(10^(−G/10) + 10^(D/10) − 1), with G any combiner's gain, and D the "
                           f"degradation by interference and by crosstalk. {_CROSSTALK} C − A",
                           "fade_margin_db threshold_degradation_db cochannel multipath_xpd_db xpd_db required_ci_db "
                           "xpif_db xpic_xpd_db combiner_db"),
    "rain_margin_db": Term("Margin for rain", "dB", "1", "Interference as noise",
                           f"Fade margin − degradation by interference and by crosstalk. {_CROSSTALK} U − V·log A",
                           "fade_margin_db threshold_degradation_db cochannel xpd_db required_ci_db xpif_db "
                           "xpic_xpd_db rain_degradation_db"),
}
MULTIPATH = {
    "inclination_mrad": Term("Path inclination ε", "mrad", "2", "ITU-R P.530", "|h_A − h_B|/d, above sea level",
                             "ground_a_m height_a_m ground_b_m height_b_m distance_km"),
    "path_roughness_m": Term("Path roughness S", "m", "1", "Vigants (1975)",
                             "Standard deviation of 50 heights between the ends", "roughness_reference"),
    "grazing_mrad": Term("Grazing angle θ", "mrad", "2", "ITU-R P.530-6",
                         "At K = 4/3, on a line fitted to the ground that both ends see", "height_a_m height_b_m"),
    "c_factor": Term("C factor", "", "3g", _MULTIPATH, "Climate factor·(S/15.24 m)^−1.3, with S from 6.1 to 42.7 m",
                     "climate_factor path_roughness_m"),
    "geoclimatic_factor": Term("Geoclimatic factor K", "", "3g", _MULTIPATH,
                               _by_multipath(lambda method: method.factor_equation),
                               _by_multipath(lambda method: " ".join(method.factor_inputs))),
    "occurrence_pct": Term("Occurrence factor p0", "%", "4g", _MULTIPATH,
                           _by_multipath(lambda method: method.equation),
                           _by_multipath(lambda method: " ".join([_HOPS, *method.inputs]))),
    "flat_worst_month_pct": Term("Flat fades, worst month", "%", "outage", _MULTIPATH,
                                 "p0·10^(−A/10), or P.530's interpolation if shallow; over any diversity improvement",
                                 "occurrence_pct flat_margin_db shallow_fades diversity diversity_improvement"),
    "selective_worst_month_pct": Term("Selective fades, worst month", "%", "outage", "ITU-R P.530-7 §5.1, or Bell Labs",
                                      "Signature: 215·η·W·τ_m²/τ_r·Σ 10^(−B/20). Otherwise p0·R_d·10^(−DFM/10). "
                                      "Over any diversity improvement",
                                      "occurrence_pct signature_width_mhz signature_depth_db signature_nonminimum_db "
                                      "signature_delay_ns distance_km dispersive_margin_db dispersive_factor "
                                      "diversity_improvement"),
    "xpd_worst_month_pct": Term("Crosstalk, worst month", "%", "outage", "ITU-R P.530-17 §4.1",
                                "p0·10^(−(C − C/I + XPIF)/10), over any diversity improvement of flat fades",
                                "occurrence_pct multipath_xpd_db required_ci_db xpif_db diversity_improvement"),
    "unprotected_worst_month_pct": Term("Without diversity, worst month", "%", "outage", _MULTIPATH,
                                        "Flat + selective + crosstalk",
                                        "occurrence_pct flat_margin_db dispersive_margin_db dispersive_factor "
                                        "signature_depth_db signature_nonminimum_db multipath_xpd_db"),
    "diversity_improvement": Term("Diversity improvement", "", "4g", _DIVERSITY, ("diversity_method", {
        "ITU": "Space: (1 − exp(−0.04·S^0.87·f^−0.12·d^0.48·p0^−1.04))·10^((A − V)/10). "
               "V is the difference in level, less any combiner's gain. Frequency: 80·Δf/(f²·d)·10^(A/10), with "
               f"Δf at most 0.5. Selective outage: P_s²/(η·(1 − k_s²)). {_RATIO}",
        "Nortel": f"Space leaves P0·(a/S + b/8.5)²/(1.2e-3·(f/d)·v²). {_VIGANTS}",
        "Alcatel": f"Space: 1.2e-3·(f/d)·S²·v²/a for flat fades, and 0.145·(f/d)/b for dispersive ones. {_VIGANTS}",
    }), "unprotected_worst_month_pct multipath_worst_month_pct diversity antenna_spacing_m equivalent_spacing_mhz "
        "working_channels distance_km frequency_mhz rx_level_dbm diversity_level_dbm flat_margin_db occurrence_pct "
        "combiner combiner_gain_db most_improvement"),
    "year_share": Term("Worst month to year", "", "4g", ("year_conversion", {
        "ITU": "ITU-R P.530-17 §2.3.4", "temperature": "Vigants (1975)",
    }), ("year_conversion", {
        "ITU": "10^(−ΔG/10), with ΔG = 10.5 − 5.6·log(1.1 ± |cos 2ξ|^0.7) − 2.7·log d + 1.7·log(1 + ε) ≤ 10.8",
        "temperature": "0.25·t/50, with t from 35 to 75 °F",
    }), "lat distance_km inclination_mrad temperature_c"),
}
OUTAGE = {
    "multipath_worst_month_pct": Term("Multipath, worst month", "%", "outage", _MULTIPATH,
                                      "Flat + selective + crosstalk, where flat is p0·10^(−A/10) for deep fades. "
                                      "ITU diversity joins the first two as (a^0.75 + b^0.75)^(4/3)",
                                      "occurrence_pct flat_margin_db flat_worst_month_pct selective_worst_month_pct "
                                      "xpd_worst_month_pct diversity_improvement geoclimatic_factor c_factor"),
    "multipath_annual_pct": Term("Multipath, year", "%", "outage", _MULTIPATH,
                                 "Worst month · conversion; shallow fades are interpolated after it",
                                 "multipath_worst_month_pct year_share"),
    "rain_rate_mm_h": Term("Rain rate at 0.01 %", "mm/h", "3g", "Input", "Or from the rain region, file or map",
                           "rain_rate_mm_h rain_region rain_file"),
    "rain_001_db": Term("Rain fade at 0.01 %", "dB", "1", "{rain_method}", "{rain_equation}", _RAIN_INPUTS),
    "xpd_rain_annual_pct": Term("Crosstalk in rain, year", "%", "outage", "ITU-R P.530-17 §4.2",
                                "10^n, with n = (−12.7 + √(161.23 − 4m))/2 and m = 23.26·log(A_p/(0.12·A0.01)) ≤ 40. "
                                "A_p is the fade at which U − V·log A falls to C/I − XPIF",
                                "rain_001_db required_ci_db xpif_db frequency_mhz"),
    "rain_annual_pct": Term("Rain, year", "%", "outage", "{rain_method}",
                            "The p at which A, with any wet snow and wet antennas, is the margin, or the crosstalk "
                            "outage if greater. Beyond the greatest A "
                            "of a P.530 law, p goes on with its slope from 0.01 to 0.001 %. {rain_equation}",
                            "rain_margin_db rain_001_db wet_snow_001_db wet_antenna_db xpd_rain_annual_pct"),
    "rain_worst_month_pct": Term("Rain, worst month", "%", "outage", "ITU-R P.841", "2.85·p^0.87, for 0.00002 to 3 %",
                                 "rain_annual_pct"),
    "wet_snow_001_db": Term("Wet snow adds, at 0.01 %", "dB", "1", "ITU-R P.530-19 §2.4.2",
                            "The fade with the melting layer, less that of rain alone", "rain_height_km rain_001_db"),
    "wet_snow_annual_pct": Term("Of rain, from wet snow", "%", "outage", "ITU-R P.530-19 §2.4.2",
                                "The outage with the melting layer, less that of rain alone",
                                "rain_height_km rain_001_db rain_margin_db"),
    "wet_antenna_db": Term("Wet antennas", "dB", "1", "Input", "Added to the rain fade"),
    "critical_k": Term("Critical K", "", "3", "Vigants (1981)", ("obstruction_fading", {
        "diffraction": "The K at which the diffraction loss uses up the margin",
        "ATT": "The K at which 10 − 20·clearance/F1 uses up the margin",
    }), "fade_margin_db threshold_degradation_db diffraction_loss_db"),
    "obstruction_annual_pct": Term("Obstruction, year", "%", "outage", "Normal law, after Vigants (1981)",
                                   "50·erfc((G_critical − G_median)/(σ·√2)), with G = 157·(1/K − 1)",
                                   "critical_k k_median k_99 gradient_deviation_n_km"),
    "availability_annual_pct": Term("Annual availability", "%", "availability", "Sum of exclusive events",
                                    "100 − multipath − rain − obstruction",
                                    "multipath_annual_pct rain_annual_pct obstruction_annual_pct"),
    "outage_a_year": Term("Outage a year", "", "duration", "Sum", "(100 − availability) % of 365.25 days",
                          "availability_annual_pct"),
    "mean_throughput_mbps": Term("Mean throughput", "Mbit/s", "0", "Mean over time",
                                 "Σ throughput · time in each modulation state",
                                 "radio power_rule net_path_loss_db availability_annual_pct"),
}
ERRORS = {
    "ses_worst_month_pct": Term("SES, worst month", "%", "outage", "ITU-T G.821",
                                "Multipath · (1 − share of long fades)",
                                "ses_definition multipath_worst_month_pct long_fade_share"),
    "unavailability_annual_pct": Term("Unavailability, year", "%", "outage", "ITU-T G.821",
                                      "Rain + obstruction + multipath · share of fades over 10 s",
                                      "rain_annual_pct obstruction_annual_pct multipath_annual_pct long_fade_share"),
    "ses_threshold_dbm": Term("Threshold for SES", "dBm", "1", _G826,
                              "Interpolated in log BER to 0.458·α1/N_B, or for G.829's blocks 1.3e-5·α1 + 2.2e-4",
                              "ses_ber rx_threshold_dbm threshold_1e6_dbm"),
    **{
        prefix + name: Term(f"{name.upper()}, {cause}", "", "3g", _G826, equation, inputs.replace("~", prefix))
        for prefix, cause in (("", "multipath"), ("rain_", "rain"))
        for name, equation, inputs in (
            ("sesr", "The part of the worst month below the threshold for SES",
             f"ses_threshold_dbm rx_level_dbm {cause}_worst_month_pct"),
            ("bber", "SESR·α1/(2.8·α2·(m − 1)) + N_B·RBER/α3", f"~sesr ~residual_time ~ber_slope {_BURSTS}"),
            ("esr", "SESR·n^(1/m) + n·N_B·RBER/α3", f"~sesr ~ber_slope {_BURSTS}"),
        )
    },
    "locations_served_pct": Term("Locations served", "%", "3", "Log-normal shadowing", "100 − 50·erfc(A/(σ·√2))",
                                 "fade_margin_db location_sigma_db"),
    "time_served_pct": Term("Time served", "%", "3", "Rayleigh fading", "100·exp(−10^(−A/10))", "fade_margin_db"),
}
_STEPS = {
    "slant_km": Term("Slant length d", "km", "3"),
    "lat": Term("Latitude of the middle ξ", "°", "2"),
    "lower_antenna_m": Term("Lower antenna h_L", "m", "1"),
    "region_db": Term("C_lat + C_lon", "dB", "1"),
    "mean_clearance_m": Term("Mean clearance h_c", "m", "1"),
    "subrefraction": Term("Subrefraction v_sr", "", "3g"),
    "antenna_spacing_m": Term("Antenna spacing S", "m", "1"),
    "equivalent_spacing_mhz": Term("Equivalent spacing Δf", "MHz", "4g"),
    "rain_k": Term("Coefficient k", "", "4g"),
    "rain_alpha": Term("Exponent α", "", "4g"),
    "gradient_deviation_n_km": Term("Deviation σ", "N/km", "2"),
    "location_sigma_db": Term("Location deviation", "dB", "8g"),
    "long_fade_share": Term("Share of long fades", "", "3g"),
    "ses_ber": Term("BER for SES", "", "2g", inputs="burst_alpha1"),
    "last_hop_km": Term("Length of the hop at the receiver d", "km", "3"),
    **{f"hop_{number}_occurrence_pct": Term(f"p0 of hop {number} from A", "%", "4g") for number in range(1, 5)},
    **{f"{prefix}residual_time": Term("Time below the residual threshold", "", "3g") for prefix in ("", "rain_")},
    **{f"{prefix}ber_slope": Term("Slope m", "", "3g") for prefix in ("", "rain_")},
    **{f"ground_{end}_m": Term(f"Ground {end.upper()}", "m", "1") for end in "ab"},
}
# fmt: on
IN_METRIC = {
    "geoclimatic_factor": "s_a in m, P_L in %",
    "occurrence_pct": "d in km, f in GHz, heights in m, angles in mrad",
    "selective_worst_month_pct": "W in GHz, and τ in ns, with τ_m = 0.7·(d/50 km)^1.3",
    "diversity_improvement": "d in km, f and Δf in GHz, S in m",
    "year_share": "d in km, ε in mrad",
    "rain_001_db": "d in km, f in GHz, R in mm/h, p in %",
}
"""The units that an empirical equation takes."""
OF_ONE_HOP = {
    **dict.fromkeys(
        ("inclination_mrad", "path_roughness_m", "grazing_mrad", "c_factor", "geoclimatic_factor"),
        "Each hop has its own; this is of the hop at the receiver",
    ),
    "occurrence_pct": "The hops' factors add; the other inputs are of the hop at the receiver",
    "year_share": "Each hop has its own; this is their mean, weighted by p0",
    "diversity_improvement": "Space diversity helps only the hop at the two antennas",
}
"""What is added to a figure's equation if the link has passive repeaters."""
TERMS = PATH | SITES | BUDGET | MARGINS | MULTIPATH | OUTAGE | ERRORS | _STEPS


def column_terms(figures: Iterable[str]) -> dict[str, Term]:
    """Make a term for each figure that is a link column and has no entry above. These are rows of the budget."""
    columns = (FIELDS[name] for name in figures if name in FIELDS and name not in TERMS)
    return {
        field.name: Term(field.label_with_end, field.unit, "1", "Input", field.help.rstrip(".")) for field in columns
    }
