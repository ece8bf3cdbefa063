"""The edits of a profile and their inputs, for the page's forms and the command line. No numpy."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hopscope.project.field import Field
from hopscope.project.link.link import FIELDS

UNIT_CHOICES = ("km-m", "m-m", "mi-ft", "ft-ft", "km-ft")
"""Each choice is the unit of distances, and then the unit of heights."""


class Edit(NamedTuple):
    """One edit of a profile. Its key in `EDITS` names a method of `ProfileEditor`, and its fields are the arguments."""

    title: str
    help: str
    fields: tuple[Field, ...] = ()


_KM = (0, 20_000)
_AT = Field("distance_km", "Distance from A", "km", _KM, required=True)
_FROM, _TO = Field("start_km", "From", "km", _KM, required=True), Field("end_km", "To", "km", _KM, required=True)
_HEIGHT = Field("height_m", "Height", "m", (0.01, 1000), None, "Above the ground.", required=True)
_KIND = Field("kind", "Kind", default="tree", choices=("tree", "building", "water tower", "other"))
_WORDS = Field("description", "Description")

# fmt: off
EDITS = {
    "structure": Edit("Add a structure", "A tree, building or tower on the path.", (_AT, _HEIGHT, _KIND, _WORDS)),
    "range": Edit("Add a range of structures", "A wood or a built-up stretch.", (_FROM, _TO, _HEIGHT, _KIND, _WORDS)),
    "off_path": Edit("Add a structure beside the path", "It is checked for clearance to the side.", (
        _AT, _HEIGHT,
        Field("offset_m", "Off the path by", "m", (0.01, 10_000), None, "The distance to its nearest edge.",
              required=True),
        Field("ground_m", "Its ground", "m", (-500, 9000), None, "Without it, the same as on the path."),
        _KIND, _WORDS)),
    "remove_structure": Edit("Remove a structure", "By its number in the list of structures.", (
        Field("number", "Number", "", (1, 2000), required=True),)),
    "cover": Edit("Set clutter or ground type", "Along a stretch. A height of 0 clears the clutter.", (
        _FROM, _TO, Field("height_m", "Clutter height", "m", (0, 1000)), _KIND,
        Field("ground_type", "Ground type", choices=("poor", "average", "good", "fresh water", "salt water")))),
    "land_cover": Edit("Clutter from land cover", "Heights and ground types, from NLCD, WorldCover or CORINE.", (
        Field("classes", "Other heights or types", help="By class, such as 42=30; 90=12 good; 80=salt water."),)),
    "surface": Edit("Clutter from surface minus terrain", "Needs a surface model and a bare-earth model.", (
        Field("file", "Surface model", help="A terrain file's name; `*` is any text.", required=True),
        Field("least_m", "Ignore below", "m", (0, 100), 2.0, "Smaller differences are taken as noise."))),
    "point": Edit("Change or add a point", "Sets the ground at one distance.", (
        _AT, Field("ground_m", "Ground", "m", (-500, 9000), None, "Above sea level.", required=True))),
    "delete": Edit("Delete points", "One point, or all from one distance to another.", (
        _FROM, Field("end_km", "To", "km", _KM))),
    "reverse": Edit("Reverse the link", "Swaps A and B, with their antennas, frequencies and profile."),
    "flip": Edit("Flip the profile", "For a profile that runs from B to A, as SPLAT!'s does. The sites stay."),
    "stretch": Edit("Stretch to the end point", "Matches the profile's length to the sites', if within 5 %.", (
        Field("method", "Move", default="all points", choices=("all points", "last point")),)),
    "expand": Edit("Expand flat terrain", "Gives a profile read from contours its hilltops and valley floors.", (
        Field("percent", "Share of interval", "%", (1, 100), 50.0),
        Field("interval_m", "Contour interval", "m", (0.01, 1000), None, "Without it, found from the heights."))),
    "thin": Edit("Thin points", "Peaks, valleys and changes of clutter stay.", (
        Field("tolerance_m", "Tolerance", "m", (0, 100), 0.5, "The most that the ground may change."),)),
    "units": Edit("Correct the units", "For a file without units that was read as km and m.", (
        Field("units", "It is really in", choices=UNIT_CHOICES[1:], required=True),)),
}
SURVEY_FIELDS = {field.name: field for field in (
    _AT,
    Field("zenith", "Measured angle", help="From the zenith, so 90 is level. Degrees, or such as 89 45 30."),
    Field("instrument_m", "Instrument height", "m", (0, 2000), 1.6, "Above the ground at A."),
    Field("k_factor", "K for light", "", (0.1, 1e9), 7 / 6),
)}
COORDINATE_FIELDS = {field.name: field for field in (
    Field("a", "Position A", help="Such as 52.3844, -113.0264 or 52 23 04 N 113 01 35 W or 12N 362085 5805513."),
    Field("b", "Position B", help="Or give an azimuth and a distance."),
    Field("azimuth", "Azimuth from A", help="From true north. Degrees, or degrees, minutes and seconds."),
    Field("distance_km", "Distance", "km", (0.001, 19_000)),
    Field("datum", "Datum", default="WGS84",
          help="WGS84, NAD83, NAD27, ETRS89, ED50, OSGB36, GDA94, AGD66, Tokyo, or a code such as EPSG:4618."),
    Field("to_datum", "Transform to", help="Another datum."),
)}
# fmt: on


def swapped_ends(values: Mapping[str, Any]) -> dict[str, Any]:
    """Give the link columns that change when A and B change places.

    `values` has every column, with None where it is empty.
    """
    swapped: dict[str, Any] = {}
    for name, field in FIELDS.items():
        partner = "_".join("a" if word == "b" else word for word in name.split("_"))
        shared = "_".join(word for word in name.split("_") if word != "b")
        if field.end == "b":
            swapped |= {name: values[partner], partner: values[name]}
        elif shared != name and shared in FIELDS and values[name] is not None:  # B's own frequency, power and so on
            swapped |= {
                name: FIELDS[shared].default if values[shared] is None else values[shared],
                shared: values[name],
            }
    return swapped
