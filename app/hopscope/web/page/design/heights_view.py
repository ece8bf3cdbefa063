"""The Antenna heights view."""

from hopscope.project.options.heights import HEIGHT_FIELDS
from hopscope.web.page.design.analysis_view import AnalysisView

_FOLDS = {
    "criteria": "Second criterion, fixed height and limits",
    "diversity": "Criteria for diversity antennas",
    "reports": "Minimum K and report ranges",
}


class View(AnalysisView):
    """The form and result of the antenna-height study."""

    key = "heights"
    title = "Antenna heights"
    section_task = "heights.section"
    fields = HEIGHT_FIELDS
    folds = _FOLDS
    columns = ("clearance_target_f1", "k_factor", "tower_a_m", "tower_b_m")
