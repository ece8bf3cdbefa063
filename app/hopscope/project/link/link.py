"""A link as the user gave it. Each column of the link table is declared here, once.

The readers, the flags, the page's forms, the reports and docs/columns.md all take the columns from `FIELDS`.
"""

import re
from dataclasses import MISSING, dataclass, replace
from operator import attrgetter
from typing import Generic, TypeVar

from hopscope.errors import MissingValueError
from hopscope.project.field import ENDS, End, Field, column, fields_of
from hopscope.project.link.methods import (
    BUILDING_TYPES,
    DIFFRACTION_METHODS,
    LOCATION_SIGMA_DB,
    MULTIPATH_METHODS,
    RAIN_COEFFICIENTS,
    RAIN_METHODS,
    SDH_BLOCKS,
    TREE_TYPES,
)
from hopscope.project.rain_regions import RAIN_REGIONS

Required = TypeVar("Required")
Number = TypeVar("Number")
Name = TypeVar("Name")


# fmt: off
@dataclass(frozen=True)
class LinkEnd(Generic[Required, Number, Name]):
    """The columns that each end of a link has.

    `link.end("a").height_m` is a value, and `columns_at("a").height_m` is its column's name, `height_a_m`.
    """

    site: Name = column("Site", aliases=("site", "sitename", "name", "station"), group="end")
    lat: Required = column(
        "Latitude", "°", (-90, 90), help="WGS84; north is positive.",
        aliases=("lat", "latitude", "sitelat", "sitelatitude"), group="end", required=True)
    lon: Required = column(
        "Longitude", "°", (-180, 180), help="WGS84; east is positive.",
        aliases=("lon", "long", "lng", "longitude", "sitelon", "sitelongitude"), group="end", required=True)
    height_m: Number = column(
        "Antenna height", "m", (0.1, 2000), assumed=30.0, help="Centre of the antenna above ground.",
        aliases=("height", "antennaheight", "heightagl", "agl"), group="end")
    gain_dbi: Number = column(
        "Antenna gain", "dBi", (-10, 80), assumed=38.0, help="On the boresight.", aliases=("gain", "antennagain"),
        group="end")
    loss_db: Number = column(
        "Feeder loss", "dB", (0, 100), assumed=0.0, help="Sending or receiving; it may include branching.",
        aliases=("loss", "feederloss", "lineloss"), group="end")
    pattern: Name = column(
        "Antenna pattern",
        help="A file's name, `F.1245`, `S.465`, `isotropic`, or a class such as `ETSI class 3` or `FCC category A`. "
             "Without it, F.699.",
        aliases=("pattern", "antennapattern"), group="end", names_file=True)
    altitude_m: Number = column(
        "Antenna altitude", "m", (-500, 11000), help="Above sea level, in place of its height.",
        aliases=("altitude", "heightamsl", "amsl"), group="end")
    diameter_m: Number = column(
        "Dish diameter", "m", (0.05, 40), help="In place of the gain, at 55 % efficiency.",
        aliases=("diameter", "dishdiameter", "antennadiameter"), group="end")
    tilt_deg: Number = column(
        "Antenna tilt", "°", (-90, 90), help="Upward, from the aim at the far end.", aliases=("tilt", "antennatilt"),
        group="feed")
    tower_m: Number = column(
        "Tower height", "m", (0.1, 2000), help="The highest that an antenna may go.", aliases=("tower", "towerheight"),
        group="end")
    diversity_height_m: Number = column(
        "Diversity height", "m", (0.1, 2000), help="Of a second receiving antenna, above ground.",
        aliases=("diversityheight",), group="diversity")
    diversity_gain_dbi: Number = column(
        "Diversity gain", "dBi", (-10, 80), help="Without it, as the main antenna.", aliases=("diversitygain",),
        group="diversity", link_only=True)
    interference_dbm: Number = column(
        "Interference", "dBm", (-300, 50), help="At this end's receiver, after its filters.", aliases=("interference",),
        group="feed")
    rain_interference_dbm: Number = column(
        "Interference in rain", "dBm", (-300, 50), help="During a rain fade, if it differs from that in multipath.",
        group="feed")
    studied_dbm: Number = column(
        "Studied part", "dBm", (-300, 50),
        help="The part of the interference that a network study wrote. The next study replaces it, and keeps the rest.",
        group="feed")
    studied_rain_dbm: Number = column(
        "Studied part in rain", "dBm", (-300, 50), help="The same for the interference in rain.", group="feed")
    antenna: Name = column(
        "Antenna model", help="A model name from the antenna table.", aliases=("antenna", "antennamodel"), group="end",
        link_only=True)
    feeder: Name = column(
        "Feeder model", help="A model name from the feeder table, in place of the loss.",
        aliases=("feeder", "feedermodel"), group="feed", link_only=True)
    feeder_length_m: Number = column(
        "Feeder length", "m", (0, 2000), help="Without it, the antenna's height.", aliases=("feederlength",),
        group="feed", link_only=True)
    tx_branching_db: Number = column(
        "Branching, sending", "dB", (0, 50), help="Circulators, filters and switches.", aliases=("txbranching",),
        group="feed", link_only=True)
    rx_branching_db: Number = column(
        "Branching, receiving", "dB", (-40, 50), help="Negative for an amplifier.", aliases=("rxbranching",),
        group="feed", link_only=True)
    radome_db: Number = column(
        "Radome loss", "dB", (0, 30), help="Wet, where rain matters.", aliases=("radome", "radomeloss"), group="feed",
        link_only=True)
    aim_deg: Number = column(
        "Fixed azimuth", "°", (0, 360), help="Of an antenna not aimed at the far end, as at a hub.",
        aliases=("aim", "fixedazimuth"), group="feed", link_only=True)
    orientation_db: Number = column(
        "Orientation loss", "dB", (0, 100), help="Without it, from the pattern, the fixed azimuth and the tilt.",
        aliases=("orientation", "orientationloss"), group="feed", link_only=True)
    diversity_loss_db: Number = column(
        "Diversity feeder", "dB", (0, 100), help="Its loss. Without it, as the main feeder.",
        aliases=("diversityloss",), group="diversity", link_only=True)
    measured_rx_dbm: Number = column(
        "Measured level", "dBm", (-200, 50), help="Received at this end after installation, at full power, unfaded.",
        aliases=("measuredrx", "measuredlevel", "measuredrsl", "measuredrxlevel", "measuredrssi", "measured", "rssi",
                 "actualrsl", "actualrx", "actualrxlevel", "asbuiltrsl", "rslmeasured", "rxmeasured"), group="feed")
    listed_rx_dbm: Number = column(
        "Listed receive level", "dBm", (-200, 50), help="As another program found it. Only shown beside ours.",
        group="feed")
    listed_margin_db: Number = column(
        "Listed fade margin", "dB", (-200, 200), help="Thermal, as another program found it. Only shown beside ours.",
        group="feed")
    clutter: Name = column(
        "Clutter type", choices=TREE_TYPES + BUILDING_TYPES,
        help="Trees or a building too near the antenna to be on the profile. It needs its four sizes.", group="feed")
    clutter_distance_m: Number = column("Clutter distance", "m", (0.1, 5000), help="From the antenna.", group="feed")
    clutter_above_m: Number = column(
        "Clutter over antenna", "m", (-100, 300), help="How far its top is above the antenna.", group="feed")
    clutter_depth_m: Number = column("Clutter depth", "m", (0.1, 5000), help="Along the path.", group="feed")
    clutter_width_m: Number = column("Clutter width", "m", (0.1, 50000), help="Across the path.", group="feed")


@dataclass(frozen=True, kw_only=True, repr=False)
class Link:
    """One microwave link: a row of the link table.

    It needs the positions of both ends in WGS84 degrees, and `frequency_mhz`, which end A transmits. Every other column
    is optional, and its name ends in its unit. None means not given: a study then fills the value in or assumes one,
    and says so. Raises `InputError` for a value out of range. docs/columns.md lists the columns.
    """

    link: str = column(
        "Link", help="Its name.", aliases=("link", "name", "linkname", "id", "linkid", "cmlid"), group="name",
        default="Link")

    # These are described in `LinkEnd`.
    site_a: str | None = None
    site_b: str | None = None
    lat_a: float
    lon_a: float
    lat_b: float
    lon_b: float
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
    rain_interference_a_dbm: float | None = None
    rain_interference_b_dbm: float | None = None
    studied_a_dbm: float | None = None
    studied_b_dbm: float | None = None
    studied_rain_a_dbm: float | None = None
    studied_rain_b_dbm: float | None = None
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
    measured_rx_a_dbm: float | None = None
    measured_rx_b_dbm: float | None = None
    listed_rx_a_dbm: float | None = None
    listed_rx_b_dbm: float | None = None
    listed_margin_a_db: float | None = None
    listed_margin_b_db: float | None = None
    clutter_a: str | None = None
    clutter_b: str | None = None
    clutter_distance_a_m: float | None = None
    clutter_distance_b_m: float | None = None
    clutter_above_a_m: float | None = None
    clutter_above_b_m: float | None = None
    clutter_depth_a_m: float | None = None
    clutter_depth_b_m: float | None = None
    clutter_width_a_m: float | None = None
    clutter_width_b_m: float | None = None

    frequency_mhz: float = column(
        "Frequency", "MHz", (100, 350000), help="What end A transmits.",
        aliases=("frequency", "freq", "frequencya", "freqa", "txfrequency"), required=True, default=MISSING)
    frequency_b_mhz: float | None = column(
        "Frequency of B", "MHz", (100, 350000), help="What end B transmits, if it differs.",
        aliases=("frequencyb", "freqb"))
    tx_power_dbm: float | None = column(
        "Transmit power", "dBm", (-50, 100), assumed=20.0, help="At both ends.",
        aliases=("txpower", "power", "transmitpower"))
    rx_threshold_dbm: float | None = column(
        "Receiver threshold", "dBm", (-170, 0), assumed=-70.0, help="At both ends.",
        aliases=("rxthreshold", "threshold", "receiverthreshold", "sensitivity", "rxsensitivity"))
    bandwidth_mhz: float | None = column(
        "Bandwidth", "MHz", (0.001, 10000), assumed=28.0, help="Of the channel, for noise and interference.",
        aliases=("bandwidth", "bw", "channelwidth"))
    tx_power_b_dbm: float | None = column(
        "Transmit power of B", "dBm", (-50, 100), help="If it differs.", aliases=("txpowerb", "powerb"))
    rx_threshold_b_dbm: float | None = column(
        "Threshold of B", "dBm", (-170, 0), help="If it differs.", aliases=("rxthresholdb", "thresholdb"))
    max_eirp_dbm: float | None = column(
        "EIRP limit", "dBm", (-20, 150), help="The transmit power is lowered to keep within it.",
        aliases=("maxeirp", "eirplimit", "maximumeirp", "eirpmax"))
    max_rx_dbm: float | None = column(
        "Greatest receive level", "dBm", (-100, 30), help="Above it, the receiver is overloaded.",
        aliases=("maxrx", "rxmax", "maxrxlevel", "maxrxpower", "maxrxinput", "maxreceivelevel", "maximumreceivesignal",
                 "maxrsl", "overload"))
    radio: str | None = column("Radio", help="A model name from the radio table.", aliases=("radio", "radiomodel"))
    channel: str | None = column("Channel", help="Its name in a channel plan.", aliases=("channel",))
    noise_figure_db: float | None = column(
        "Noise figure", "dB", (0, 30), assumed=5.0, help="Of both receivers.", aliases=("noisefigure", "nf"))
    atpc_range_db: float | None = column(
        "ATPC range", "dB", (0, 60), help="How far the power drops in clear air.", aliases=("atpc", "atpcrange"))
    xpd_db: float | None = column(
        "Antenna XPD", "dB", (0, 60), assumed=30.0, help="Cross-polar discrimination on the boresight.",
        aliases=("xpd",))
    profile: str | None = column(
        "Profile", help="A profile file's name. Without it, from the terrain.", aliases=("profile",), group="name",
        names_file=True)
    other_operator: str | None = column(
        "Other operator", help="Whose link it is, if not yours. It counts for interference, but gets no verdict.",
        group="name")
    unread_columns: str | None = column(
        "Unread columns", group="name",
        help="Values in its file that look like a height, an obstacle or a limit. Empty this once they are checked.")
    one_way: str | None = column(
        "One way", choices=("yes", "no"), help="In interference studies, only end A transmits and only end B receives.")
    more_channels: str | None = column(
        "Further channels",
        help="Such as `5974.85/6226.89 V; 6004.5/6256.54 H`: the MHz of A, the MHz of B, and the polarisation. "
             "Any of `56 MHz wide`, `23 dBm`, `44/41 dBi`, `threshold -65 dBm`, `target 99.9 %` and, last, "
             "`radio NAME` may follow.")
    polarization: str | None = column(
        "Polarisation", assumed="H", choices=("H", "V", "dual", "slant", "circular"),
        help="H is assumed because rain weakens it more. Dual has the rain of H. Only H and V discriminate.",
        aliases=("polarization", "polarisation", "pol"))

    availability_target_pct: float | None = column(
        "Availability target", "%", (0, 100), assumed=99.99, help="Annual, each direction.",
        aliases=("availabilitytarget", "targetavailability", "requiredavailability"), group="criteria")
    listed_availability_pct: float | None = column(
        "Listed availability", "%", (0, 100), help="Annual, as another program found it. Only shown beside ours.",
        group="criteria")
    clearance_target_f1: float | None = column(
        "Clearance target", "F1", (-10, 10), assumed=0.6, help="In radii of the first Fresnel zone.",
        aliases=("clearancetarget",), group="criteria")
    k_factor: float | None = column(
        "Earth radius factor K", "", (0.1, 1e9), assumed=4 / 3, help="On a 6371 km Earth.", aliases=("k", "kfactor"),
        group="criteria")
    clearance_fixed_m: float | None = column(
        "Fixed height", "m", (0, 500), help="Added to the clearance target, as for tree growth.",
        aliases=("fixedheight", "treegrowth"), group="criteria")
    second_k: float | None = column(
        "Second K", "", (0.1, 1e9), help="Of a second criterion. Without it, the minimum K.", group="criteria")
    second_clearance_f1: float | None = column(
        "Second clearance", "F1", (-10, 10), help="The heavy-route rule is 0.3 F1 at K = 2/3.", group="criteria")
    second_fixed_m: float | None = column(
        "Second fixed height", "m", (0, 500), help="Added to the second clearance.", group="criteria")
    least_clearance_m: float | None = column(
        "Least clearance allowed", "m", (0, 500), help="Over a flat Earth, where the criteria ask for less.",
        group="criteria")
    minimum_k: float | None = column(
        "Minimum K", "", (0.1, 1e9), help="Exceeded for 99.9 % of the worst month. Without it, P.530's for the length.",
        aliases=("kmin", "mink"), group="criteria")

    rain_rate_mm_h: float | None = column(
        "Rain rate", "mm/h", (0, 300), assumed=42.0, help="Exceeded for 0.01 % of the year (P.837).",
        aliases=("rainrate", "r001"), group="climate")
    rain_height_km: float | None = column(
        "Rain height", "km", (0, 10), help="The annual mean above sea level (P.839), for wet snow and rain scatter.",
        aliases=("rainheight",), group="climate")
    wet_snow: str | None = column(
        "Wet snow", choices=("yes", "no"), help="P.530 §2.4.2. Without it, counted wherever the rain height is known.",
        aliases=("wetsnow",), group="climate")
    wet_antenna_db: float | None = column(
        "Wet-antenna loss", "dB", (0, 30), help="Of both antennas together. It counts only in rain.",
        aliases=("wetantenna", "wetantennaloss"), group="climate", link_only=True)
    dn1: float | None = column(
        "Gradient dN1", "N/km", (-2000, 0), assumed=-300.0,
        help="P.530: in the lowest 65 m, not exceeded for 1 % of the year (P.453).", aliases=("dn1",), group="climate")
    area_roughness_m: float | None = column(
        "Area roughness", "m", (0, 3000),
        help="P.530: standard deviation of heights over 110 km square. Without it, from the terrain.",
        aliases=("arearoughness", "sa"), group="climate")
    climate_factor: float | None = column(
        "Climate factor", "", (0.1, 10), assumed=1.0, help="Vigants-Barnett: 0.5 dry, 1 average, 2 coastal.",
        aliases=("climatefactor",), group="climate")
    temperature_c: float | None = column(
        "Mean temperature", "°C", (-60, 60), assumed=15.0,
        help="The annual mean at the antennas. The default is for sea level, and falls with altitude (P.835).",
        aliases=("temperature",), group="climate")
    pressure_hpa: float | None = column(
        "Dry-air pressure", "hPa", (300, 1100), assumed=1013.25, help="For gases. The default falls with altitude.",
        aliases=("pressure",), group="climate")
    water_vapour_g_m3: float | None = column(
        "Water vapour", "g/m³", (0, 50), assumed=7.5, help="For gases.", aliases=("watervapour", "watervapor"),
        group="climate")

    delta_n: float | None = column(
        "Lapse rate ΔN", "N/km", (0, 156), assumed=39.25, help="P.452: through the lowest 1 km. 39.25 is K = 4/3.",
        aliases=("deltan",), group="interference")
    n0: float | None = column(
        "Refractivity N0", "N", (200, 500), assumed=325.0, help="P.452: of the surface, at sea level.", aliases=("n0",),
        group="interference")

    field_margin_db: float | None = column(
        "Field margin", "dB", (0, 50), help="An allowance for ageing and misalignment.", aliases=("fieldmargin",),
        link_only=True)
    diffraction_method: str | None = column(
        "Diffraction method", assumed="delta-bullington", choices=DIFFRACTION_METHODS,
        help="For the budget and for every view of the link.", aliases=("diffractionmethod",), group="criteria")
    obstruction_loss_db: float | None = column(
        "Obstruction loss", "dB", (-10, 300), help="In place of the diffraction loss.",
        aliases=("obstructionloss",), link_only=True)

    modulation: str | None = column(
        "Reference state", help="A modulation of the radio. Without it, the lowest.", group="states", link_only=True)
    lowest_modulation: str | None = column(
        "Lowest state", help="Slower states are not used.", group="states", link_only=True)
    highest_modulation: str | None = column(
        "Highest state", help="Faster states are not used.", group="states", link_only=True)
    power_rule: str | None = column(
        "Power rule", assumed="ANSI", choices=("ANSI", "ETSI"),
        help="ETSI holds every state to the power of the reference state.", group="states", link_only=True)

    multipath_method: str | None = column(
        "Multipath method", assumed="P.530-17", choices=MULTIPATH_METHODS, aliases=("multipathmethod",),
        group="climate", link_only=True)
    rain_method: str | None = column(
        "Rain method", assumed="P.530-17", choices=RAIN_METHODS, group="climate", link_only=True)
    rain_region: str | None = column(
        "Rain region", choices=RAIN_REGIONS,
        help="In place of the rain rate. Crane's method needs this or a rain file.", group="climate", link_only=True)
    rain_file: str | None = column(
        "Rain file", help="The name of a `.rai` file.", group="climate", link_only=True, names_file=True)
    rain_coefficients: str | None = column(
        "Rain coefficients", assumed="P.838-3", choices=RAIN_COEFFICIENTS, group="climate", link_only=True)

    shallow_fades: str | None = column(
        "Shallow fades", choices=("yes", "no"), help="P.530's interpolation. Without it, only in the P.530 methods.",
        group="multipath", link_only=True)
    year_conversion: str | None = column(
        "Month to year", choices=("ITU", "P.841", "temperature"),
        help="Without it, P.841 for P.530-19, ITU for the older editions, and temperature for the others.",
        group="multipath", link_only=True)
    geoclimatic_factor: float | None = column(
        "Geoclimatic factor", "", (1e-12, 10), help="P.530's K, in place of its estimate.", group="multipath",
        link_only=True)
    log_k: float | None = column(
        "log K", "", (-12, 1), help="P.530-18 and -19: from the map.", group="multipath", link_only=True)
    dn75: float | None = column(
        "Gradient dN75", "N", (0, 200), help="P.530-18 and -19: from the map.", group="multipath", link_only=True)
    pl_pct: float | None = column(
        "Time below −100 N/km", "%", (0.01, 100), assumed=10.0, help="P.530-6 to -8: P_L, in the worst month.",
        group="multipath", link_only=True)
    terrain_type: str | None = column(
        "Terrain type", choices=("plains", "hills", "mountains"),
        help="P.530-7/8. Without it, the values for unknown terrain.", group="multipath", link_only=True)
    water_body: str | None = column(
        "Water near the path", assumed="none", choices=("none", "lakes", "medium", "medium or large", "large"),
        help="P.530-6 to -8: the coastal correction.", group="multipath", link_only=True)
    coastal_fraction: float | None = column(
        "Coastal fraction", "", (0, 1), help="Without it, the part of the profile within 100 m of its lowest point.",
        group="multipath", link_only=True)
    grazing_mrad: float | None = column(
        "Grazing angle", "mrad", (0.01, 1000), help="P.530-6. Without it, from the terrain.", group="multipath",
        link_only=True)
    c_factor: float | None = column(
        "C factor", "", (0.001, 100), help="Vigants-Barnett: in place of climate factor and roughness.",
        group="multipath", link_only=True)
    path_roughness_m: float | None = column(
        "Path roughness", "m", (0, 3000), help="Without it, from the terrain.", group="multipath", link_only=True)
    roughness_reference: str | None = column(
        "Roughness about", assumed="sea level", choices=("sea level", "fitted line"), group="multipath", link_only=True)
    kq_factor: float | None = column(
        "KQ factor", "", (1e-12, 1), help="Without it 1.4e-8, or 2.1e-5 with roughness.", group="multipath",
        link_only=True)
    kq_frequency_exponent: float | None = column(
        "KQ frequency exponent", "", (0, 3), assumed=1.0, group="multipath", link_only=True)
    kq_distance_exponent: float | None = column(
        "KQ distance exponent", "", (0, 5), help="Without it 3.5, or 3 with roughness.", group="multipath",
        link_only=True)
    obstruction_fading: str | None = column(
        "Obstruction fading", choices=("diffraction", "ATT"),
        help="How the critical K is found. Without it or the K exceeded 99 %, not counted.", group="multipath",
        link_only=True)
    k_median: float | None = column(
        "Median K", "", (0.1, 1e9), help="Without it, the Earth radius factor.", group="multipath", link_only=True)
    k_99: float | None = column(
        "K exceeded 99 %", "", (0.1, 1e9), help="Of the year. Obstruction fading needs it.", group="multipath",
        link_only=True)

    dispersive_margin_db: float | None = column(
        "Dispersive fade margin", "dB", (0, 120), help="Of the radio.", aliases=("dispersivefademargin", "dfm"),
        group="selective", link_only=True)
    dispersive_factor: float | None = column(
        "Dispersive factor", "", (0.01, 100), assumed=3.0,
        help="Occurrence: 1 good, 3 average, 6 difficult, 9 extreme.", group="selective", link_only=True)
    signature_width_mhz: float | None = column(
        "Signature width", "MHz", (0.001, 10000), help="The signature is used in place of the dispersive fade margin.",
        group="selective", link_only=True)
    signature_depth_db: float | None = column(
        "Signature depth", "dB", (0, 80), help="Minimum phase.", group="selective", link_only=True)
    signature_nonminimum_db: float | None = column(
        "Depth, non-minimum", "dB", (0, 80), help="Without it, as minimum phase.", group="selective", link_only=True)
    signature_delay_ns: float | None = column(
        "Signature delay", "ns", (0.1, 100), assumed=6.3, group="selective", link_only=True)
    cochannel: str | None = column(
        "Co-channel operation", choices=("P.530", "degradation"),
        help="Both polarisations on one channel, counted as outage or as threshold degradation.", group="selective",
        link_only=True)
    xpif_db: float | None = column(
        "XPIC improvement", "dB", (0, 50), help="Without it, there is no canceller.", aliases=("xpif",),
        group="selective", link_only=True)
    xpic_xpd_db: float | None = column(
        "XPD of the XPIC", "dB", (0, 80), help="None for one made in software.", group="selective", link_only=True)
    polarization_spacing_m: float | None = column(
        "H to V spacing", "m", (0, 200), help="If each has a sending antenna of its own.", group="selective",
        link_only=True)
    required_ci_db: float | None = column(
        "C/I at threshold", "dB", (-10, 60), help="Without it, the threshold over the noise.", group="selective",
        link_only=True)

    diversity: str | None = column(
        "Diversity type", choices=("none", "space", "frequency", "hybrid", "quad", "angle"),
        help="Without it, as the diversity heights and the spacing imply.", group="diversity", link_only=True)
    frequency_spacing_mhz: float | None = column(
        "Frequency spacing", "MHz", (0.1, 20000), help="Between neighbouring channels, for frequency diversity.",
        group="diversity", link_only=True)
    working_channels: float | None = column(
        "Working channels", "", (1, 20), assumed=1.0, help="The N of 1:N protection.", group="diversity",
        link_only=True)
    diversity_method: str | None = column(
        "Diversity method", choices=("ITU", "Nortel", "Alcatel"),
        help="Without it, Nortel with a dispersive fade margin or outside P.530, and otherwise ITU.", group="diversity",
        link_only=True)
    combiner: str | None = column(
        "Combiner", assumed="baseband", choices=("baseband", "IF"), group="diversity", link_only=True)
    combiner_gain_db: float | None = column(
        "IF combiner gain", "dB", (0, 3), assumed=2.6, group="diversity", link_only=True)
    most_improvement: float | None = column(
        "Most improvement", "", (1, 1e9), help="A limit on the diversity improvement.", group="diversity",
        link_only=True)

    ses_definition: str | None = column(
        "SES are", assumed="all multipath", choices=("all multipath", "fades under 10 s"),
        help="G.821: the rest of the outage is unavailability.", group="errors", link_only=True)
    sdh_path: str | None = column(
        "SDH path", choices=tuple(SDH_BLOCKS),
        help="For G.826, which takes the receiver threshold as that for a BER of 1e-3.", group="errors", link_only=True)
    threshold_1e6_dbm: float | None = column("Threshold, BER 1e-6", "dBm", (-170, 0), group="errors", link_only=True)
    residual_threshold_dbm: float | None = column(
        "Threshold, residual BER", "dBm", (-170, 0), group="errors", link_only=True)
    residual_ber: float | None = column(
        "Residual BER", "", (1e-16, 1e-7), assumed=1e-12, group="errors", link_only=True)
    burst_alpha1: float | None = column(
        "Errors per burst α1", "", (1, 100), assumed=20.0, help="From a BER of 1e-3 to that of SES.", group="errors",
        link_only=True)
    burst_alpha2: float | None = column(
        "Errors per burst α2", "", (1, 100), assumed=5.0, help="From there to the residual BER.", group="errors",
        link_only=True)
    burst_alpha3: float | None = column(
        "Errors per burst α3", "", (1, 100), assumed=1.0, help="Below the residual BER.", group="errors",
        link_only=True)
    mobile_environment: str | None = column(
        "Mobile surroundings", choices=tuple(LOCATION_SIGMA_DB), help="Adds land-mobile location and time variability.",
        group="errors", link_only=True)
    location_sigma_db: float | None = column(
        "Location deviation", "dB", (0.1, 30), help="In place of that of the surroundings.", group="errors",
        link_only=True)
    # fmt: on

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                FIELDS[name].check(value)
            elif FIELDS[name].required:
                raise MissingValueError([name])

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value is not None)
        return f"Link({', '.join(given)})"

    def end(self, end: str) -> LinkEnd[float, float | None, str | None]:
        """Give the values of end `a` or `b`, under names without the end's letter."""
        return LinkEnd(*_END_VALUES[end](self))


def columns_at(end: str) -> LinkEnd[str, str, str]:
    """Give the names of the columns of end `a` or `b`."""
    return _END_COLUMNS[end]


def _at_end(field: Field, end: End) -> Field:
    """Put the end's letter into a name: before its unit, if it ends in one."""
    name = re.sub(r"(_(m|db|dbi|dbm|deg))?$", rf"_{end}\1", field.name, count=1)
    return replace(field, name=name, end=end)


END_FIELDS = fields_of(LinkEnd)
_END_COLUMNS = {str(end): LinkEnd(*(_at_end(field, end).name for field in END_FIELDS.values())) for end in ENDS}
_END_VALUES = {end: attrgetter(*vars(names).values()) for end, names in _END_COLUMNS.items()}
_OWN_FIELDS = fields_of(Link)

FIELDS = {
    field.name: field
    for field in (
        _OWN_FIELDS["link"],
        *(_at_end(field, end) for end in ENDS for field in END_FIELDS.values()),
        *_OWN_FIELDS.values(),
    )
}
"""Every column, by name."""
FILE_COLUMNS = tuple(name for name, field in FIELDS.items() if field.names_file)
