"""The table of earth stations."""

from hopscope.formats.kinds import table_kind
from hopscope.project.earth_station.columns import EARTH_FIELDS
from hopscope.project.earth_station.station import KIND, EarthStation

KINDS = (table_kind(KIND, EARTH_FIELDS, EarthStation),)
