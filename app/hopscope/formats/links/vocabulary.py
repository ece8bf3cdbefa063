"""The headers that people and other programs give to the columns of links and sites."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hopscope.formats.tables.headers import Vocabulary
from hopscope.formats.tables.positions import position_fields
from hopscope.formats.tables.quantities import squeeze
from hopscope.project.field import ENDS, Field
from hopscope.project.hubs import SUBSCRIBER_FIELDS
from hopscope.project.link.link import FIELDS

_HEIGHTS = "height hgt ht centerline centreline radcenter"
_FOREIGN_HEIGHTS = (
    "antennenhohe antennenhoehe hohe hoehe hauteur hauteurantenne altura alturaantena altezza altezzaantenna"
)
# By column, less its end. Aliases are in lower case, without spaces, accents, units or the end.
_MORE = {
    "link": "hop hopname hopid path pathname pathid linkno number no nr strecke enlace liaison nom nombre",
    "site": "stationname endname standort sitio sito estacion estacao siteid sitecode code id callsign location",
    "lat": "breite breitengrad latitud latitudine широта",
    "lon": "laengengrad langengrad longitud longitudine lange laenge долгота",
    "height_m": " ".join(f"{a}{h}{b}" for a in ("", "antenna") for h in _HEIGHTS.split() for b in ("", "agl"))
    + " antennaagl altitudeagl altagl "
    + " ".join(h + b for h in _FOREIGN_HEIGHTS.split() for b in ("", "agl"))
    + " heighttocenterraat rcagl drawnheight siteheight h",
    "altitude_m": "antennaaltitude antennaheightamsl antennaamsl antennaaltitudeamsl centerlineamsl centrelineamsl"
    " rcamsl drawnaltitude alt altitudeamsl sitealtitude",
    "gain_dbi": "dishgain antennengewinn gewinn ganancia guadagno ganho"
    " gainantenne gananciaantena guadagnoantenna ganhoantena",
    "loss_db": "cableloss waveguideloss txlineloss transmissionlineloss feedloss losses feederlosses",
    "diameter_m": "dish dishsize antennasize antennadia dia durchmesser diametre diametro",
    "tower_m": "maximumheight maxheight maxmast mastheight structureheight",
    "diversity_height_m": "drantennaheight diversityantennaheight",
    "diversity_gain_dbi": "drantennagain diversityantennagain",
    "frequency_mhz": "frq частота"
    " frequenz frequence frecuencia frequenza frequencia centerfrequency centrefrequency txfreq"
    " transmitfrequency designfrequency 1designfrequency frequencyassigned frequencies f band frequencyband",
    "frequency_b_mhz": "rxfrequency rxfreq receivefrequency returnfrequency",
    "tx_power_dbm": "txpwr pwr ptx outputpower transmitterpower sendeleistung puissance potencia potenza tsl tslmedian"
    " puissanceemission puissancetx potenciatx potenzatx",
    "rx_threshold_dbm": "rxthresholdlevel thresholdlevel receivethreshold receiversensitivity rxsens",
    "bandwidth_mhz": "channelbandwidth channelsize bandbreite",
    "listed_rx_dbm": "receivesignal rxsignal",
    "listed_margin_db": "thermalfademargin flatfademargin",
    "listed_availability_pct": "annualrainmultipathavailability annualmultipathrainavailability",
    "polarization": "1polarization polarizacion polarizacao polarizzazione polarity polar",
}
WEAK = {
    "id", "code", "no", "nr", "number", "path", "location", "callsign", "siteid", "sitecode", "end", "station",
    "band", "frequencyband", "f", "h", "power", "loss", "losses", "dish", "atpc", "k", "sa", "nf", "polar",
    "tsl", "tslmedian", "rxfrequency", "rxfreq", "receivefrequency", "lange", "laenge", "tower", "structureheight",
    "drawnheight", "drawnaltitude", "siteheight", "altitude", "alt", "sitealtitude", "altitudeamsl", "amsl",
    "x", "y", "e", "n", "zone", "position", "mastheight", "radome", "interference", "aim", "antenna", "feeder",
    "flatfademargin", "clutter",
}  # fmt: skip
"""Aliases that give way to any other header for the same column."""
_NEEDS_AN_END = {"name", "id", "code", "loss", "losses", "h", "lange", "laenge", ""}
_EACH_WAY = {
    "frequency_mhz": "frequency_b_mhz",
    "tx_power_dbm": "tx_power_b_dbm",
    "rx_threshold_dbm": "rx_threshold_b_dbm",
}
_GROUND = "elevation elev ground groundelevation groundheight groundlevel groundaltitude elevationamsl groundamsl"
LISTED_LENGTH = Field(
    "length_km",
    "Listed length",
    "km",
    (0, 1e8),
    aliases=("length", "distance", "pathlength", "range", "dist", "hoplength"),
)
ASIDES = {
    "length_km": "checked against the coordinates",
    "ground_m": "the ground comes from the terrain",
    "sublink": "added to the link's name",
}
"""Columns that are known, but are not inputs."""
PLACE = ("site", "lat", "lon", "easting", "northing", "position")
"""Columns that say where an end is, so that one cannot serve both ends."""


def unended(name: str) -> str:
    """Take the end's letter out of a column's name: `gain_a_dbi` gives `gain_dbi`."""
    return re.sub(r"_[ab](?=_|$)", "", name) if name not in _EACH_WAY.values() else name


def _enriched(field: Field) -> Field:
    """Add aliases to a field: its name without the end and unit, its label, and those of `_MORE`."""
    name = unended(field.name)
    stem = squeeze(name).removesuffix(
        squeeze(field.unit).replace("°", "") or {"°": "deg", "%": "pct"}.get(field.unit, "")
    )
    first = ("link", "linkname", "linkid", "cmlid") if name == "link" else ()
    aliases = [*first, *field.aliases, *_MORE.get(name, "").split(), stem, squeeze(field.label)]
    if name == "site":
        aliases.append("")  # a header that is only the end's letter
    # Elsewhere an antenna's orientation is its azimuth, not a loss.
    return replace(field, aliases=tuple(alias for alias in dict.fromkeys(aliases) if alias != "orientation"))


def _link_fields() -> Iterator[Field]:
    fields = {name: _enriched(field) for name, field in FIELDS.items()}
    yield from fields.values()
    for first, second in _EACH_WAY.items():
        aliases = fields[first].aliases
        yield replace(fields[first], end="a")
        yield replace(fields[second], end="b", aliases=aliases)
    yield replace(fields["frequency_b_mhz"], end="a", aliases=("rxfrequency", "rxfreq", "receivefrequency"))
    yield replace(fields["frequency_mhz"], end="b", aliases=("rxfrequency", "rxfreq", "receivefrequency"))
    for name in ("polarization", "bandwidth_mhz", "radio"):
        yield replace(fields[name], end="a")
    yield from position_fields(fields.values())
    for end in ENDS:
        yield Field(f"ground_{end}_m", "Ground elevation", "m", (-1e5, 1e5), aliases=tuple(_GROUND.split()), end=end)
    yield LISTED_LENGTH
    yield Field("sublink", "Sublink", aliases=("sublink", "sublinkid", "channelid"))


_ENDED = list(_link_fields())
_END_A = [field for field in _ENDED if field.end == "a" and unended(field.name) != field.name]
BOTH = {
    unended(field.name): (field.name, re.sub(r"_a(?=_|$)", "_b", field.name))
    for field in _END_A
    if unended(field.name) not in FIELDS
}
"""Names that stand for a column of each end."""


def at_end(name: str, end: str) -> str:
    """Give the column that a key of `BOTH` stands for at end `a` or `b`."""
    at_a, at_b = BOTH[name]
    return at_b if end == "b" else at_a


def _without_end(field: Field, barred: set[str]) -> Field:
    aliases = tuple(alias for alias in field.aliases if alias not in barred)
    return replace(field, name=unended(field.name), end=None, aliases=aliases, required=False)


_SITE_NAMES = "site sitename name station stationname standort location"
_SUBSCRIBER_NAMES = "subscriber subscribername customer customername client cpe hub hubname towername nom nombre nome"
LINK_VOCABULARY = Vocabulary([*_ENDED, *(_without_end(field, _NEEDS_AN_END) for field in _END_A)])
SITE_VOCABULARY = Vocabulary(
    [
        Field("site", "Site", aliases=(*_SITE_NAMES.split(), *_SUBSCRIBER_NAMES.split())),
        FIELDS["unread_columns"],
        Field("code", "Code", aliases=("siteid", "sitecode", "code", "id", "callsign")),
        *(_without_end(field, {"loss", "h", ""}) for field in _END_A if field.name != "site_a"),
        *SUBSCRIBER_FIELDS.values(),
    ]
)
