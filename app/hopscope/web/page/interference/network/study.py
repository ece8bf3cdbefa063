"""The project's one network study: when it runs, and giving its checks to the links."""

import math
from collections.abc import Awaitable, Callable
from functools import cache
from typing import Any

from hopscope.errors import InputError
from hopscope.project.options.network import SMALL_NETWORK, check_is_on
from hopscope.web.page.interference.network import live
from hopscope.web.page.interference.network.run import Run, study_inputs
from hopscope.web.page.page import Page
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage.project import Project

JOB = "network"
MOST_LINKS_UNASKED = 200  # for the direct paths
MOST_PAIRS_UNASKED = 100  # for scatter
_MOST_PAIRS_AFTER_EDIT = 1000  # if the scatter was complete before


class NetworkStudy:
    """Runs the study, and starts by itself only what is quick.

    It follows the links while its view is open, and while a small network has a link that scatter had made worse.
    After an edit it keeps the answers for all pairs of unchanged links.
    """

    def __init__(self, project: Project, pool: Pool, activity: Activity) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._live = live.live_check(project, pool, activity)
        self.run: Run | None = None
        self.running = False
        self._job: object = None
        self.is_watched: Callable[[], bool] = lambda: False
        self.on_change: Callable[[], None] = lambda: None
        self.on_result: Callable[[Run], Awaitable[None]] | None = None
        """It is awaited whenever more of the run can be shown, so that the worker holds those answers meanwhile."""
        project.on("opened", self._forget)
        project.on("results files tab restored changed", self._follow)
        project.on("edit", self._stop_if_outdated)

    @property
    def is_possible(self) -> bool:
        """Whether the project has links and terrain."""
        return bool(self._project.terrain_box and self._project.entries)

    @property
    def is_current(self) -> bool:
        """Whether there is a run for the links, files and settings as they now are."""
        return bool(self.run and self.run.is_current())

    @property
    def scatter_done(self) -> bool:
        """Whether the verdicts hold all the scatter that the settings ask for."""
        return bool(self.run and self.run.finished and self.is_current)

    def start(self, most_pairs: float | None = math.inf) -> None:
        """Start or continue the study. Scatter is computed if it has up to `most_pairs` pairs, and never for None."""
        if not (self.run and self.is_current) or self.run.finished or self.run.error:
            earlier = self.run.reusable() if self.run and not self.is_current else None
            self.run = Run(self._project, self._pool, self._activity, JOB, study_inputs(self._project))
            self.run.earlier = earlier
        self.running = True
        self._job = object()
        self._activity.start(JOB, "Reading the network", self._compute(self.run, most_pairs, self._job))
        self.on_change()

    def start_if_quick(self) -> None:
        """Compute the direct paths, and the scatter too if that is quick."""
        earlier = self.run and self.run.reusable()
        self.start(_MOST_PAIRS_AFTER_EDIT if earlier and earlier.finished else MOST_PAIRS_UNASKED)

    async def for_report(self) -> tuple[str, dict[str, Any]] | None:
        """Name the task and the arguments for the study as far as it has come, which is what the verdicts hold.

        Without one, the direct paths are computed first. Gives None if the network cannot be studied.
        """
        if not self.is_possible:
            return None
        if not (self.run and self.run.known and self.is_current):
            self.start(None)
            await self._activity.finished(JOB)
        if not (self.run and self.run.known and self.is_current):
            return None
        self._join(self.run)
        return "charts.network.section", self.run.arguments(self.run.known)

    def stop(self) -> None:
        """Stop the study, and keep what it has found."""
        self._activity.stop(JOB)
        self.running = False
        self.on_change()

    def _forget(self) -> None:
        self.run = None
        self.stop()

    def _stop_if_outdated(self) -> None:
        if self.running and not self.is_current:
            self.stop()
        else:
            self.on_change()

    def _follow(self) -> None:
        project = self._project
        links = len(project.entries)
        if self.is_watched():
            wanted = links <= MOST_LINKS_UNASKED or bool(self.run and self.run.is_nearly_current())
        else:
            wanted = links <= SMALL_NETWORK and self._live.awaits_scatter and check_is_on(project.settings)
        busy = any(entry.stale for entry in project.entries) or any(file.kind == "unread" for file in project.files)
        run = self.run if self.is_current else None
        if run and not busy and self._live.joined_run is not run:
            self._join(run)
        # A report asks for the direct paths only, so its run has not yet counted the scatter.
        is_due = run is None or (run.known and run.scatter_pairs is None and not self.running and self.is_watched())
        if is_due and wanted and self.is_possible and not busy:
            self.start_if_quick()
        else:
            self._stop_if_outdated()

    async def _compute(self, run: Run, most_pairs: float | None, job: object) -> None:
        try:
            if run.earlier:
                await self._activity.finished(live.JOB)  # the verdicts come first
            await run.clear_air()
            await self._publish(run, shown=True)
            if most_pairs is None:
                return
            if run.scatter_pairs is None:
                await run.count_scatter()
            if 0 < (run.scatter_pairs or 0) - run.scatter_found <= most_pairs:
                self.on_change()
                await run.stage("scatter", lambda: self._publish(run))
                await self._publish(run, shown=True)
            run.finished = run.scatter_found >= (run.scatter_pairs or 0)
            self._join(run)
        except InputError as error:
            run.error = error
            run.known = 0
        finally:
            if job is self._job:
                self.running = False
                self.on_change()

    async def _publish(self, run: Run, shown: bool = False) -> None:
        await run.stage("availability", shown=shown)
        known = len(run.answers)
        run.checks = (await run.ask("checks", known)).value["checks"]
        run.known = known
        run.clear_air_checks = run.clear_air_checks or run.checks
        self._join(run)
        if self.on_result:
            await self.on_result(run)
        self.on_change()

    def _join(self, run: Run) -> None:
        if run.checks and run.is_current():
            self._live.join(run)


@cache
def _study_of(project: Project, pool: Pool, activity: Activity) -> NetworkStudy:
    return NetworkStudy(project, pool, activity)


def network_study(page: Page) -> NetworkStudy:
    """Give the page's one `NetworkStudy`."""
    return _study_of(page.project, page.pool, page.activity)
