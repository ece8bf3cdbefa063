"""P.452 results as HTML, from their JSON form. The page and the report show the same."""

from typing import Any

from hopscope.geo.text import format_position
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, notes, table, tag, tiles
from hopscope.reports.core.numbers import number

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


def symbol_rows(result: Result) -> list[list[str]]:
    """Words, symbol, and the value with its unit."""
    values = result["values"]
    return [
        [words, symbol, f"{values[symbol]:.4g} %" if symbol == "p" else units.text(values[symbol], unit, 3)]
        for symbol, (words, unit) in SYMBOLS.items()
    ]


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
        f"A {kind} path of {units.text(result['values']['dtot'], 'km')} at {result['frequency_mhz']:.10g} MHz, "
        f"by P.452-{result['edition']}. The level is exceeded for {period(result)}."
    )
    return join([tiles(figures), tag("p", line), notes(result["warnings"])])


def clear_air_tables(result: Result) -> Html:
    rows = symbol_rows(result)
    half = list(SYMBOLS).index("dtot")
    zones = (
        [item["zone"].capitalize(), *(units.figure(item[key], "km") for key in ("from_km", "to_km"))]
        for item in result["zones"]
    )
    zone_table = table(["Zone", units.label("From", "km"), units.label("To", "km")], zones)
    left = tag("div", table(["Losses and climate", "Symbol", "Value"], rows[:half], 2), zone_table)
    return tag("div", left, table(["Path", "Symbol", "Value"], rows[half:], 2), class_="columns")


def loss_map_heading(result: Result) -> Html:
    what = {
        "loss": f"Basic loss from {result['station']}, not exceeded",
        "received": f"Level received from {result['station']}, exceeded",
        "interference": f"Level into {result['station']} from a transmitter at each place, exceeded",
    }[result["quantity"]]
    height = f"{units.shown(result['remote_height_m'], 'm'):.4g} {units.name('m')}"
    details = (
        f"{result['frequency_mhz']:.10g} MHz, remote antenna {height} above ground, "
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
        ["From TX and RX", units.name("km"), both(units.shown(km, "km") for km in cell["distance_km"])],
        ["Height of the point", units.name("m"), units.figure(1000 * cell["altitude_km"], "m", 0)],
        ["Diameter at 0.01 %", units.name("km"), units.figure(cell["diameter_km"], "km")],
        ["Gap between beams", units.name("km"), units.figure(cell["beam_gap_km"], "km", 3)],
        ["Squint angles", "°", both(cell["squint_deg"])],
        ["Scattering angle", "°", number(cell["scattering_angle_deg"], 1)],
        ["Horizons", "°", both(end["horizon_deg"] for end in result["ends"])],
    ]
    return tag(
        "div",
        table(["Year (%)", "Loss (dB)", "Level (dBm)"], levels),
        table(["Rain cell", "Unit", "Value"], geometry, 2),
        class_="columns",
    )
