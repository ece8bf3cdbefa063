"""Columns that were typed but have no effect, such as a C factor under P.530."""

from hopscope.project.link.columns import ENDS, FIELDS
from hopscope.project.link.link import Inputs, Link
from hopscope.project.link.transmission_columns import FEED_FIELDS, TRANSMISSION_FIELDS

# The other columns serve other studies too, so they may well be idle here.
_OWN = (
    *(field.name.format(end) for end in ENDS for field in FEED_FIELDS),
    *(f"diversity_gain_{end}_dbi" for end in ENDS),
    *(field.name for field in TRANSMISSION_FIELDS),
)


def unused_warnings(typed: Link, inputs: Inputs) -> list[str]:
    values = vars(typed)
    idle = [FIELDS[name] for name in _OWN if values[name] is not None and name not in inputs.used]
    labels = "; ".join(f"{field.label} {(field.end or '').upper()}".strip() for field in idle)
    return [f"Not used with this link's methods and equipment: {labels}."] * bool(idle)
