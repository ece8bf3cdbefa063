"""The first chart that the page asks for. It has a module of its own, which imports little."""

from typing import Any

from hopscope.reports.core.markup import Html, picture
from hopscope.reports.profile.charts import profile_svg
from hopscope.web.worker import links
from hopscope.web.worker.session import Session


def profile(session: Session, row: dict[str, Any]) -> Html:
    return picture(profile_svg(links.result_of(session, row)), "Path profile")
