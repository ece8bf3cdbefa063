"""The network study's section of a report."""

from hopscope.reports.core.blocks import Section
from hopscope.reports.network.charts import network_section
from hopscope.reports.network.tables import errors_list
from hopscope.web.worker.network import HeldStudy, with_study


@with_study
def section(held: HeldStudy) -> list[Section]:
    """Build the study's section, with the links and pairs that could not be studied."""
    return [Section([*network_section(held.result).blocks, errors_list(held.result)])]
