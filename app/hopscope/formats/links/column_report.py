"""How each column of a file was read, for people to check."""

from typing import Any

from hopscope.formats.links.reading import LinkFileScan
from hopscope.formats.links.vocabulary import BOTH, LINK_VOCABULARY, PLACE, SITE_VOCABULARY
from hopscope.formats.tables.quantities import axis_of, other_units
from hopscope.project.field import Field

_SAMPLES = 3


def describe_columns(found: LinkFileScan) -> list[dict[str, Any]]:
    """List each column's header, field, unit and first values, as JSON."""
    fields = (SITE_VOCABULARY if found.only_sites else LINK_VOCABULARY).fields
    described = []
    for column in found.columns:
        field = fields.get(column.field or "")
        described.append(
            {
                "header": column.header,
                "field": column.field,
                "unit": field and _spelled(field, column.unit),
                "units": [field.unit, *other_units(field)] if field and field.unit else [],
                "remark": column.remark,
                "samples": [cell[:60] for cell in column.given[:_SAMPLES]],
            }
        )
    return described


def _spelled(field: Field, unit: str) -> str:
    if axis_of(field):
        return next((other for other in other_units(field) if unit in (other[0], other)), field.unit)
    spellings = {known.lower(): known for known in (field.unit, *other_units(field))}
    return spellings.get(unit, unit or field.unit)


def field_choices(only_sites: bool) -> list[tuple[str, str, str]]:
    """List the fields that a column can be read as, each as its name, label and group."""
    choices: list[tuple[str, str, str]] = []
    for name, field in (SITE_VOCABULARY if only_sites else LINK_VOCABULARY).fields.items():
        both = name in BOTH and not only_sites
        label = f"{field.label}, both ends" if both else field.label_with_end
        group = "both" if both else field.end or "link"
        if not (both and name.startswith(PLACE)):
            choices.append((name, label, group))
    return choices
