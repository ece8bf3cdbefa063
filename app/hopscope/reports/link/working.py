"""How a figure of a link's result came about, from the result's JSON form. No numpy: the page imports this."""

from typing import Any

from hopscope.errors import InputError
from hopscope.project.link.link import FIELDS
from hopscope.reports.core import units
from hopscope.reports.core.markup import Html, join, tag
from hopscope.reports.core.numbers import availability, duration, number, outage
from hopscope.reports.link.glossary import IN_METRIC, OF_ONE_HOP, TERMS, Term, Wording

Result = dict[str, Any]
WAYS = ("a_to_b", "b_to_a")
MARK = tag("abbr", "*", title="Rests on an assumed value", class_="assumed")
# Defaults that are the usual convention, or that hardly matter, put no mark on a figure. The warnings list them.
_LESSER = (
    "k_factor",
    "area_roughness",
    "loss_",
    "temperature",
    "pressure",
    "water_vapour",
    "multipath_method",
    "kq_frequency",
    "signature_delay",
)
_OF_END_B = {("b_to_a", "tx_power_dbm"): "tx_power_b_dbm", ("a_to_b", "rx_threshold_dbm"): "rx_threshold_b_dbm"}


def value_of(result: Result, way: str, key: str) -> Any:
    """None where it does not apply."""
    if key == "outage_a_year":
        return 100 - result[way]["availability_annual_pct"]
    key = key.format(t=way[0], r=way[-1])
    if key.startswith(WAYS):
        way, key = key.split(".")
    holders = result[way], result[way]["figures"], result, result["inputs"]
    return next((holder[key] for holder in holders if key in holder), None)


def shown(term: Term, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or "–"
    if term.style.isdigit():
        return number(units.shown(value, term.unit), int(term.style))
    special = {"outage": outage, "availability": availability, "duration": duration}
    if term.style in special:
        return special[term.style](value)
    return f"{units.shown(value, term.unit):.{term.style}}".replace("-", "−")


def term_of(key: str) -> Term:
    if key in TERMS:
        return TERMS[key]
    if key.startswith(WAYS):
        way, name = key.split(".")
        return TERMS[name]._replace(label=f"{TERMS[name].label}, {way[0].upper()} → {way[-1].upper()}")
    field = FIELDS[key]
    return Term(f"{field.label} {(field.end or '').upper()}".strip(), field.unit, "8g")


def is_assumed(result: Result, way: str, key: str, seen: set[str] | None = None) -> bool:
    """Whether it rests on an assumed input, however indirectly."""
    seen = set() if seen is None else seen
    if key.startswith(WAYS):
        way, key = key.split(".")
    name = _own_column(result, way, key.format(t=way[0], r=way[-1]))
    if name in result["assumed"]:
        return not name.startswith(_LESSER) or not seen
    if way + key in seen or key not in TERMS or name in result["typed"]:
        return False
    seen.add(way + key)
    return any(is_assumed(result, way, part, seen) for part in _parts(result, way, key))


def _own_column(result: Result, way: str, name: str) -> str:
    """End B may have a power and a threshold of its own."""
    own = _OF_END_B.get((way, name))
    return own if own and own in result["inputs"] else name


def _parts(result: Result, way: str, key: str) -> list[str]:
    names = _wording(result, TERMS[key].inputs).split()
    if result["passives"] and key in OF_ONE_HOP:
        names = ["last_hop_km" if name == "distance_km" else name for name in names]
    return [name for name in names if value_of(result, way, name) is not None]


def explain(result: Any, name: str, way: str = "a_to_b") -> dict[str, Any]:
    """The `value`, `method`, `equation` and `inputs` of one figure of a link's result."""
    plain = result if isinstance(result, dict) else result.to_json()
    if way not in WAYS:
        raise InputError(f"the direction is '{way}'; it must be a_to_b or b_to_a")
    key = next((key for key in TERMS if name in (key, key.format(t=way[0])) and TERMS[key].method), None)
    if key is None or value_of(plain, way, key) is None:
        known = (
            key.format(t=way[0]) for key, term in TERMS.items() if term.method and value_of(plain, way, key) is not None
        )
        raise InputError(f"this link has no figure '{name}'. It has {', '.join(known)}")
    term, inputs = TERMS[key], []
    words = {"method": _wording(plain, term.method), "equation": _wording(plain, term.equation)}
    parts = _parts(plain, way, key)
    if key in plain["typed"] and key not in parts and term.inputs:
        words, parts = {"method": "Input", "equation": "As typed"}, []
    elif key in IN_METRIC:
        words["equation"] += f". Units: {IN_METRIC[key]}"
    if plain["passives"] and key in OF_ONE_HOP:
        words["equation"] += f". {OF_ONE_HOP[key]}"
    for part in parts:
        column, value = part.format(t=way[0], r=way[-1]), value_of(plain, way, part)
        about, source = term_of(column), source_of(plain, _own_column(plain, way, column))
        inputs.append({"name": column, "label": about.label, "value": value, "unit": about.unit, "source": source})
    return {
        "name": name,
        "label": term.label,
        "value": value_of(plain, way, key),
        "unit": term.unit,
        **words,
        "inputs": inputs,
    }


def source_of(result: Result, name: str) -> str:
    if name in result["assumed"]:
        return "assumed"
    if name in result["sources"]:
        return str(result["sources"][name])
    return "typed" if name in result["typed"] else "default" if name in result["inputs"] else "computed"


def _wording(result: Result, wording: Wording) -> str:
    if isinstance(wording, str):
        return wording.replace("{rain_method}", result["rain_method"]).replace(
            "{rain_equation}", result["rain_equation"]
        )
    return wording[1][result["inputs"][wording[0]]]


def input_text(item: dict[str, Any]) -> str:
    about = term_of(item["name"])
    unit = "" if isinstance(item["value"], str) else units.name(about.unit)
    if unit and unit != about.unit:  # the equations take metric values
        unit += f" = {item['value']:.5g} {about.unit}"
    source = "" if item["source"] == "computed" else f"({item['source']})"
    return " ".join(filter(None, (f"{item['label']}:", shown(about, item["value"]), unit, source)))


def openable(result: Result, key: str, label: object) -> Html:
    """The label, which opens to show the working of each direction that differs."""
    found = {way: explain(result, key, way) for way in WAYS if value_of(result, way, key) is not None}
    lists = {way: [input_text(item) for item in told["inputs"]] for way, told in found.items()}
    first = next(iter(found.values()))
    parts = [tag("p", tag("b", first["method"])), tag("p", first["equation"], class_="equation")]
    alike = len(set(map(tuple, lists.values()))) == 1
    for way, texts in list(lists.items())[: 1 if alike else 2]:
        heading = None if alike else tag("p", way[0].upper() if "{" in key else f"{way[0]} → {way[-1]}".upper())
        parts += [join([heading, tag("ul", *(tag("li", text) for text in texts))])] * bool(texts)
    return tag("details", tag("summary", label), tag("div", *parts, class_="screen"), class_="working")
