"""What the tabs share."""

from typing import Any, NamedTuple, Protocol

from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.map_view import MapView
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets.station_picker import StationPicker


class Reported(Protocol):
    """A study that the report includes."""

    async def brought_up_to_date(self) -> bool:
        """Whether there is a result to report."""

    def section(self) -> tuple[str, dict[str, Any]]:
        """The task, with its arguments, that answers with the section's HTML as one blob."""


class Page(NamedTuple):
    project: Project
    pool: Pool
    activity: Activity
    map: MapView
    picker: StationPicker
    reported: list[Reported]
