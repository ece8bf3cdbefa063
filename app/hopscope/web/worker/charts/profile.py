"""The task that draws a link's profile. It is the page's first chart, so this module imports little."""

from typing import Any

from hopscope.reports.core.markup import Html, picture
from hopscope.reports.profile.charts import profile_svg
from hopscope.web.worker import links
from hopscope.web.worker.session import Session


def profile(session: Session, row: dict[str, Any]) -> Html:
    """Draw the link's profile with its ray."""
    return picture(profile_svg(links.result_of(session, row)), "Path profile")
