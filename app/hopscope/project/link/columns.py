"""The link table's columns. This one table drives the reader and the page's forms; docs/columns.md lists it."""

from dataclasses import replace

from hopscope.project.field import ENDS as ENDS
from hopscope.project.field import End as End
from hopscope.project.field import Field as Field
from hopscope.project.link.transmission_columns import FEED_FIELDS, TRANSMISSION_FIELDS

# fmt: off
END_FIELDS = (
    Field("site_{}", "Site", aliases=("site", "sitename", "name", "station"), group="end"),
    Field("lat_{}", "Latitude", "°", (-90, 90), None, "WGS84; north is positive.",
          ("lat", "latitude", "sitelat", "sitelatitude"), "end", required=True),
    Field("lon_{}", "Longitude", "°", (-180, 180), None, "WGS84; east is positive.",
          ("lon", "long", "lng", "longitude", "sitelon", "sitelongitude"), "end", required=True),
    Field("height_{}_m", "Antenna height", "m", (0.1, 2000), 30.0, "Centre of the antenna above ground.",
          ("height", "antennaheight", "heightagl", "agl"), "end"),
    Field("gain_{}_dbi", "Antenna gain", "dBi", (-10, 80), 38.0, "On the boresight.",
          ("gain", "antennagain"), "end"),
    Field("loss_{}_db", "Feeder loss", "dB", (0, 100), 0.0, "Sending or receiving; it may include branching.",
          ("loss", "feederloss", "lineloss"), "end"),
    Field("pattern_{}", "Antenna pattern",
          help="A file's name, `F.1245`, `S.465` or `isotropic`. Without it, F.699.",
          aliases=("pattern", "antennapattern"), group="end"),
    Field("altitude_{}_m", "Antenna altitude", "m", (-500, 11000), None, "Above sea level, in place of its height.",
          ("altitude", "heightamsl", "amsl"), "end"),
    Field("diameter_{}_m", "Dish diameter", "m", (0.05, 40), None, "In place of the gain, at 55 % efficiency.",
          ("diameter", "dishdiameter", "antennadiameter"), "end"),
    Field("tilt_{}_deg", "Antenna tilt", "°", (-90, 90), None, "Upward, from the aim at the far end.",
          ("tilt", "antennatilt"), "feed"),
    Field("tower_{}_m", "Tower height", "m", (0.1, 2000), None, "The highest that an antenna may go.",
          ("tower", "towerheight"), "end"),
    Field("diversity_height_{}_m", "Diversity height", "m", (0.1, 2000), None,
          "Of a second receiving antenna, above ground.", ("diversityheight",), "diversity"),
    Field("diversity_gain_{}_dbi", "Diversity gain", "dBi", (-10, 80), None, "Without it, as the main antenna.",
          ("diversitygain",), "diversity"),
    Field("interference_{}_dbm", "Interference", "dBm", (-300, 50), None, "At this end's receiver, after its filters.",
          ("interference",), "feed"),
    *FEED_FIELDS,
)
_LINK_FIELDS = (
    Field("frequency_mhz", "Frequency", "MHz", (100, 350000), None, "What end A transmits.",
          ("frequency", "freq", "frequencya", "freqa", "txfrequency"), required=True),
    Field("frequency_b_mhz", "Frequency of B", "MHz", (100, 350000), None, "What end B transmits, if it differs.",
          ("frequencyb", "freqb")),
    Field("tx_power_dbm", "Transmit power", "dBm", (-50, 100), 20.0, "At both ends.",
          ("txpower", "power", "transmitpower")),
    Field("rx_threshold_dbm", "Receiver threshold", "dBm", (-170, 0), -70.0, "At both ends.",
          ("rxthreshold", "threshold", "receiverthreshold", "sensitivity", "rxsensitivity")),
    Field("bandwidth_mhz", "Bandwidth", "MHz", (0.001, 10000), 28.0, "Of the channel, for noise and interference.",
          ("bandwidth", "bw", "channelwidth")),
    Field("tx_power_b_dbm", "Transmit power of B", "dBm", (-50, 100), None, "If it differs.", ("txpowerb", "powerb")),
    Field("rx_threshold_b_dbm", "Threshold of B", "dBm", (-170, 0), None, "If it differs.",
          ("rxthresholdb", "thresholdb")),
    Field("radio", "Radio", help="A model of the radio table.", aliases=("radio", "radiomodel")),
    Field("channel", "Channel", help="Its name in a channel plan.", aliases=("channel",)),
    Field("noise_figure_db", "Noise figure", "dB", (0, 30), 5.0, "Of both receivers.", ("noisefigure", "nf")),
    Field("atpc_range_db", "ATPC range", "dB", (0, 60), None, "How far the power drops in clear air.",
          ("atpc", "atpcrange")),
    Field("xpd_db", "Antenna XPD", "dB", (0, 60), 30.0, "Cross-polar discrimination on the boresight.", ("xpd",)),
    Field("profile", "Profile", help="A profile file's name. Without it, from the terrain.", aliases=("profile",),
          group="name"),
    Field("polarization", "Polarisation", default="H", help="H is assumed because rain weakens it more.",
          aliases=("polarization", "polarisation", "pol"), choices=("H", "V")),
    Field("availability_target_pct", "Availability target", "%", (0, 100), 99.99, "Annual, each direction.",
          ("availabilitytarget", "targetavailability"), "criteria"),
    Field("clearance_target_f1", "Clearance target", "F1", (-10, 10), 0.6, "In radii of the first Fresnel zone.",
          ("clearancetarget",), "criteria"),
    Field("k_factor", "Earth radius factor K", "", (0.1, 1e9), 4 / 3, "On a 6371 km Earth.",
          ("k", "kfactor"), "criteria"),
    Field("rain_rate_mm_h", "Rain rate", "mm/h", (0, 300), 42.0, "Exceeded for 0.01 % of the year (P.837).",
          ("rainrate", "r001"), "climate"),
    Field("dn1", "Gradient dN1", "N/km", (-2000, 0), -300.0,
          "P.530: in the lowest 65 m, not exceeded for 1 % of the year (P.453).", ("dn1",), "climate"),
    Field("area_roughness_m", "Area roughness", "m", (0, 3000), None,
          "P.530: standard deviation of heights over 110 km square. Without it, from the terrain.",
          ("arearoughness", "sa"), "climate"),
    Field("climate_factor", "Climate factor", "", (0.1, 10), 1.0,
          "Vigants-Barnett: 0.5 dry, 1 average, 2 coastal.", ("climatefactor",), "climate"),
    Field("temperature_c", "Mean temperature", "°C", (-60, 60), 15.0,
          "Annual mean, for gases and the Vigants-Barnett season.", ("temperature",), "climate"),
    Field("pressure_hpa", "Dry-air pressure", "hPa", (300, 1100), 1013.25, "For gases.", ("pressure",), "climate"),
    Field("water_vapour_g_m3", "Water vapour", "g/m³", (0, 50), 7.5, "For gases.",
          ("watervapour", "watervapor"), "climate"),
    Field("delta_n", "Lapse rate ΔN", "N/km", (0, 156), 39.25, "P.452: through the lowest 1 km. 39.25 is K = 4/3.",
          ("deltan",), "interference"),
    Field("n0", "Refractivity N0", "N", (200, 500), 325.0, "P.452: of the surface, at sea level.",
          ("n0",), "interference"),
)
# fmt: on

FIELDS = {
    field.name: field
    for field in (
        Field(
            "link",
            "Link",
            help="Its name.",
            aliases=("link", "name", "linkname", "id", "linkid", "cmlid"),
            group="name",
        ),
        *(replace(field, name=field.name.format(end), end=end) for end in ENDS for field in END_FIELDS),
        *_LINK_FIELDS,
        *TRANSMISSION_FIELDS,
    )
}


FILE_COLUMNS = ("pattern_a", "pattern_b", "profile", "rain_file")
"""Columns that name a side file."""


def describe(field: Field, value: float | str) -> str:
    """Such as `Antenna height A 30 m`."""
    shown = value if isinstance(value, str) else f"{value:.6g}"
    return " ".join(filter(None, (field.label, (field.end or "").upper(), shown, field.unit)))
