"""The parts of a form that the mast's map and the search for a relay share."""

from hopscope.project.field import Field, default_text
from hopscope.reports.core.markup import Html, tag
from hopscope.web.page.widgets.unit_inputs import text_field


def option_field(field: Field, placeholder: str = "{}") -> Html:
    """Make an option's text box. Its default fills the `{}` of `placeholder`."""
    if field.unit in ("m", "km") and isinstance(field.default, float):
        return text_field(field.name, field.label, field.unit, placeholder, field.help, field.default)
    return text_field(field.name, field.label, field.unit, placeholder.format(default_text(field)), field.help)


def export_buttons(tab: str) -> Html:
    """Make the buttons that save a view's map, in `#TAB-exports`."""
    kinds = {".tif": "GeoTIFF", ".kmz": "KMZ"}
    buttons = (tag("button", words, type="button", data_export=suffix) for suffix, words in kinds.items())
    return tag("p", "Save the map as ", *buttons, id=f"{tab}-exports", class_="save-as")
