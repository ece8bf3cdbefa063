"""The forms of the tabs that study one pair of stations."""

from hopscope.models.p452.categories import CLUTTER_CATEGORIES, RAIN_ZONE_PCT, RAIN_ZONES_MM_H
from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS
from hopscope.project.options.terrain_scatter import GAMMA, METHODS, NUMBER_FIELDS
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import styled
from hopscope.web.page.widgets.unit_inputs import choice_field, text_field


def _from_link(name: str) -> Html:
    field = FIELDS[name]
    return text_field(name, field.label, field.unit, "link's, or {}", field.help, float(field.default or 0))


def _scatter_field(field: Field) -> Html:
    default = float(field.default or 0)
    if field is GAMMA:
        return text_field(field.name, "γ of the ground", field.unit, f"{styled(default)}, assumed", field.help)
    if field.default is None:
        return text_field(field.name, field.label, field.unit, "as the ground", field.help)
    if default == 4 / 3:
        return text_field(field.name, field.label, field.unit, "4/3", field.help)
    return text_field(field.name, field.label, field.unit, "{}", field.help, default)


def _form(common: list[Html], title: str, folded: list[Html]) -> Html:
    fold = tag("details", tag("summary", title), tag("div", *folded, class_="fields"))
    return join([tag("div", *common, class_="fields"), fold])


def _time() -> list[Html]:
    return [
        text_field("time_pct", "Time", "%", "20"),
        choice_field("worst_month", "Of the", {"": "Year", "yes": "Worst month"}),
    ]


def _air() -> list[Html]:
    polarization = choice_field("polarization", "Polarisation", {"": "As the link, or H", "H": "H", "V": "V"})
    return [polarization, *map(_from_link, ("temperature_c", "pressure_hpa"))]


def _climate() -> list[Html]:
    return [*map(_from_link, ("delta_n", "n0")), *_air()]


def scatter_form() -> Html:
    """Make the form of terrain scatter, with a place for the table of γ by land cover."""
    fields = (
        choice_field("method", "Method", METHODS),
        *map(_scatter_field, NUMBER_FIELDS.values()),
        choice_field("annex3", "Effective area", {"": "Equation 11", "yes": "Annex 3"}),
    )
    grid = tag("div", *fields, class_="fields")
    cover = tag("div", id="gamma-editor"), tag("div", id="scatter-cover")
    return tag("details", tag("summary", "Method and ground"), grid, *cover)


def clear_air_form() -> Html:
    """Make the form of the direct path."""
    clutter = {"": "None"} | {
        name: (name.replace("-", " ").capitalize(), height_m) for name, (height_m, _) in CLUTTER_CATEGORIES.items()
    }
    zones_hint = "inland, coastal or sea; or stretches in km, as 0-4:coastal 4-31:sea"
    folded = [
        *_climate(),
        text_field("zones", "Zones", "", "from the terrain", zones_hint),
        text_field("tx_coast_km", "TX to coast", "km", "from the zones"),
        text_field("rx_coast_km", "RX to coast", "km", "from the zones"),
        choice_field("ground_cover", "Cover (edition 18)", {"": "None", "yes": "From land cover"}),
        choice_field("tx_clutter", "TX clutter (edition 17)", clutter, "m"),
        choice_field("rx_clutter", "RX clutter (edition 17)", clutter, "m"),
    ]
    edition = choice_field("edition", "Edition", {"18": "P.452-18", "17": "P.452-17"})
    return _form([*_time(), edition], "Climate, zones and clutter", folded)


def loss_map_form(usual_radius_km: float) -> Html:
    """Make the form of the loss map."""
    quantities = {"loss": "Path loss", "received": "Received level", "interference": "Interference into it"}
    zones = {"": "From the terrain"} | {name: f"All {name}" for name in ("inland", "coastal", "sea")}
    common = [
        choice_field("quantity", "Map of", quantities),
        text_field("radius_km", "Radius", "km", "{}", "The map ends sooner where the terrain does", usual_radius_km),
        *_time(),
        text_field("remote_height_m", "Remote height", "m", "{}", "Of the antenna at each place on the map", 10),
    ]
    folded = [
        text_field("remote_gain_dbi", "Remote gain", "dBi", "0", "For levels"),
        text_field("remote_power_dbm", "Remote power", "dBm", "30", "For interference"),
        *_climate(),
        choice_field("zones", "Zones", zones),
        choice_field("ground_cover", "Clutter", {"": "None", "yes": "From land cover"}),
    ]
    return _form(common, "Remote radio, climate, zones and clutter", folded)


def rain_form() -> Html:
    """Make the form of rain scatter."""
    place = RAIN_ZONE_PCT.index(0.01)
    zones = {"": "Link's, or K"} | {name: (name, rates[place]) for name, rates in RAIN_ZONES_MM_H.items()}
    common = [
        choice_field("rain_zone", "ITU rain zone", zones, "mm/h"),
        text_field("rain_height_km", "Rain height", "km", "Link's, or {}", "The median, above sea level (P.839)", 3),
        text_field("mismatch_db", "Polarisation loss", "dB", "0"),
    ]
    rates = text_field("rain_rates", "Own rates", "%:mm/h", "1:2 0.1:12 0.01:42")
    return _form(common, "Rain rates and air", [rates, *_air(), _from_link("water_vapour_g_m3")])
