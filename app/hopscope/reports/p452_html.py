"""P.452 results as HTML, from their JSON form. The page and the report show the same."""

from typing import Any

from hopscope.geo.text import format_position
from hopscope.reports.markup import Html, join, notes, number, table, tag, tiles

Result = dict[str, Any]
SYMBOLS = {
    "Lb": ("Basic transmission loss", "dB"),
    "Lbfsg": ("Free space and gases", "dB"),
    "Lb0p": ("Line of sight", "dB"),
    "Lb0b": ("Line of sight at β0", "dB"),
    "Ldsph": ("Spherical-Earth diffraction", "dB"),
    "Ld50": ("Median diffraction", "dB"),
    "Ldp": ("Diffraction at p", "dB"),
    "Lbd": ("Diffraction path", "dB"),
    "Lbs": ("Troposcatter", "dB"),
    "Lba": ("Ducting", "dB"),
    "Aht": ("Clutter at the transmitter", "dB"),
    "Ahr": ("Clutter at the receiver", "dB"),
    "p": ("Share of the year", "%"),
    "b0": ("Incidence of ducting", "%"),
    "DN": ("Lapse rate", "N/km"),
    "N0": ("Surface refractivity", "N"),
    "ae": ("Effective Earth radius", "km"),
    "dtot": ("Path length", "km"),
    "hts": ("Transmitter above sea", "m"),
    "hrs": ("Receiver above sea", "m"),
    "theta_t": ("Transmitter horizon", "mrad"),
    "theta_r": ("Receiver horizon", "mrad"),
    "theta": ("Angular distance", "mrad"),
    "dlt": ("To the transmitter's horizon", "km"),
    "dlr": ("To the receiver's horizon", "km"),
    "hte": ("Effective transmitter height", "m"),
    "hre": ("Effective receiver height", "m"),
    "hstd": ("Smooth surface, transmitter", "m"),
    "hsrd": ("Smooth surface, receiver", "m"),
    "hm": ("Roughness", "m"),
    "omega": ("Share over sea", ""),
    "dtm": ("Longest land", "km"),
    "dlm": ("Longest inland", "km"),
    "dct": ("Transmitter to coast", "km"),
    "dcr": ("Receiver to coast", "km"),
}


def symbol_value(result: Result, symbol: str) -> str:
    value = result["values"][symbol]
    return f"{value:.4g}" if symbol == "p" else number(value, 3)


def period(result: Result) -> str:
    return f"{result['time_pct']:g} % of the {'worst month' if result['worst_month'] else 'year'}"


def clear_air_heading(result: Result) -> Html:
    figures = [
        ("Interference", number(result["interference_dbm"]), "dBm"),
        ("Basic loss", number(result["basic_loss_db"]), "dB"),
        ("Antenna gains", number(result["tx_gain_dbi"] + result["rx_gain_dbi"]), "dBi"),
        ("Transmission loss", number(result["transmission_loss_db"]), "dB"),
    ]
    kind = "line-of-sight" if result["values"]["path"] == "Line of Sight" else "trans-horizon"
    line = (
        f"A {kind} path of {result['values']['dtot']:.2f} km at {result['frequency_mhz']:.10g} MHz, "
        f"by P.452-{result['edition']}. The level is exceeded for {period(result)}."
    )
    return join([tiles(figures), tag("p", line), notes(result["warnings"])])


def clear_air_tables(result: Result) -> Html:
    rows = [
        [text, symbol, f"{symbol_value(result, symbol)} {unit}".strip()] for symbol, (text, unit) in SYMBOLS.items()
    ]
    half = list(SYMBOLS).index("dtot")
    zones = ([item["zone"].capitalize(), number(item["from_km"]), number(item["to_km"])] for item in result["zones"])
    left = tag(
        "div", table(["Losses and climate", "", ""], rows[:half], 2), table(["Zone", "From (km)", "To (km)"], zones)
    )
    return tag("div", left, table(["Path", "", ""], rows[half:], 2), class_="columns")


def loss_map_heading(result: Result) -> Html:
    what = {
        "loss": f"Basic loss from {result['station']}, not exceeded",
        "received": f"Level received from {result['station']}, exceeded",
        "interference": f"Level into {result['station']} from a transmitter at each place, exceeded",
    }[result["quantity"]]
    details = (
        f"{result['frequency_mhz']:.10g} MHz, remote antenna {result['remote_height_m']:g} m above ground, "
        f"{result['cols']:,} × {result['rows']:,} pixels."
    )
    return join([tag("p", tag("b", f"{what} for {period(result)}."), " ", details), notes(result["warnings"])])


def rain_heading(result: Result) -> Html:
    levels = {item["time_pct"]: item["interference_dbm"] for item in result["levels"]}
    figures = [(f"Level for {pct:g} %", number(levels[pct], 1), "dBm") for pct in (0.001, 0.01, 0.1, 1.0)]
    line = "Rain does not couple these antennas."
    if cell := result["cell"]:
        kind = "Main beam to main beam" if cell["main_beam_coupling"] else "Side lobe to main beam"
        line = (
            f"{kind}, at {result['frequency_mhz']:.10g} MHz, with the rain cell on the beam of {result[cell['axis']]}."
        )
    return join([tiles(figures), tag("p", line), notes(result["warnings"])])


def rain_tables(result: Result) -> Html:
    cell = result["cell"]
    if cell is None:
        return Html()
    levels = (
        [f"{item['time_pct']:g}", number(item["transmission_loss_db"], 1), number(item["interference_dbm"], 1)]
        for item in result["levels"]
    )

    def both(values: Any) -> str:
        return " and ".join(map(number, values))

    geometry = [
        ["Centre", "", format_position(cell["lat"], cell["lon"])],
        ["From TX and RX", "km", both(cell["distance_km"])],
        ["Height of the point", "km", number(cell["altitude_km"])],
        ["Diameter at 0.01 %", "km", number(cell["diameter_km"])],
        ["Gap between beams", "km", number(cell["beam_gap_km"], 3)],
        ["Squint angles", "°", both(cell["squint_deg"])],
        ["Scattering angle", "°", number(cell["scattering_angle_deg"], 1)],
        ["Horizons", "°", both(end["horizon_deg"] for end in result["ends"])],
    ]
    return tag(
        "div",
        table(["Year (%)", "Loss (dB)", "Level (dBm)"], levels),
        table(["Rain cell", "", ""], geometry, 2),
        class_="columns",
    )
