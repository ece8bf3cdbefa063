"""The network study's section of a report."""

from hopscope.reports.core.markup import join, notes
from hopscope.reports.network.charts import network_section
from hopscope.web.worker.network import Held, with_study
from hopscope.web.worker.session import Reply


@with_study
def section(held: Held) -> Reply:
    return Reply({}, [join([network_section(held.result), notes(held.result.errors, "error")]).encode()])
