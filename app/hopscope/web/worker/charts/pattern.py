"""The plot of an antenna pattern, for the worker that draws."""

from hopscope.project.patterns import find_pattern
from hopscope.reports.core.markup import Html
from hopscope.reports.pattern.charts import pattern_figure
from hopscope.reports.writers.html import to_html
from hopscope.studies.pattern import pattern_view
from hopscope.web.worker.session import Session


def plot(session: Session, name: str) -> Html:
    """Plot a pattern, with its figures. `name` is written as in a link's pattern column."""
    pattern = find_pattern(name, session.library.named("pattern"))
    return to_html(pattern_figure(pattern_view(pattern and pattern.suited(None, None))))
