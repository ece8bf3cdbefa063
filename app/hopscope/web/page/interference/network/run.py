"""One run of a network study on the pool: its inputs, and the answers so far."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from itertools import count
from typing import Any

from hopscope.dealing import Dealer
from hopscope.errors import InputError
from hopscope.formats.tables.records import Row
from hopscope.project.options.network import STAGE_LABELS, STUDY_KEY, Stage, stored_texts
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.pool import STUDIES, Answer, Pool
from hopscope.web.page.storage.project import Project

_keys = count(1)
_LEAST_PAUSE_S = 3.0
_PAIRS_FOR_ALL_WORKERS = 200  # for fewer, it does not pay to start every worker
_FEW_CHANGES = 20  # links
_UNUSED_KINDS = ("unread", "unusable", "links", "channel plan", "earth stations")


def study_row(row: Row) -> dict[str, Any]:
    """Give a link's row for a study, without the columns that Hopscope does not know."""
    return vars(row) | {"extra": {}}


def study_inputs(project: Project) -> dict[str, Any]:
    """Give the rows of all links and the texts of the study's settings."""
    rows = [study_row(entry.row) for entry in project.entries]
    return {"rows": rows, "options": stored_texts(project.settings, STUDY_KEY)}


def study_file_keys(project: Project) -> list[str]:
    """List the keys of the files that a network study can rest on."""
    return [file.key for file in project.files if file.kind not in _UNUSED_KINDS]


class Run:
    """One run of a network study or a channel search, with all its answers so far."""

    def __init__(self, project: Project, pool: Pool, activity: Activity, job: str, study: dict[str, Any]) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._job = job
        self.study = study
        self._key = str(next(_keys))
        self._basis = self._present_basis()
        self.answers: list[Any] = []
        self._scattered: list[Any] = []
        """Held back between stages, so that the availabilities shown belong to the levels shown."""
        self.known = 0
        """How many of the answers the checks rest on."""
        self.clear_air_done = self.finished = False
        self.error: InputError | None = None
        self.scatter_pairs: int | None = None
        self.scatter_found = 0
        """How many of the `scatter_pairs` are computed."""
        self.clear_air_checks: dict[str, Any] = {}
        self.checks: dict[str, Any] = {}
        """Each link's interference check by its name, with the scatter that is known so far."""
        self.earlier: Run | None = None
        """A run for other links, whose answers this one is still to take over."""
        self._carried: list[Any] = []
        """The scatter from that run. It is held back until the checks in clear air are known."""

    def _present_basis(self) -> tuple[object, list[Row]]:
        project = self._project
        setting = study_file_keys(project), stored_texts(project.settings, STUDY_KEY), self._pool.sea()
        return setting, [entry.row for entry in project.entries]

    def reusable(self) -> "Run | None":
        """Give the run whose answers a new one can take over: this one, or the one before, if only links differ."""
        run = self if self.clear_air_done and not (self.error or self._carried) else self.earlier
        return run if run and run._basis[0] == self._present_basis()[0] else None

    def is_nearly_current(self) -> bool:
        """Tell whether so few links have changed that a new run will be quick."""
        run = self.reusable()
        if run is None:
            return False
        known = set(map(id, run._basis[1]))  # a row is replaced when it is edited
        return sum(id(entry.row) not in known for entry in self._project.entries) <= _FEW_CHANGES

    def is_current(self) -> bool:
        """Tell whether the project's links, files and settings are as they were when this run was made."""
        return self._basis == self._present_basis()

    def hurt_by_scatter(self) -> set[str]:
        """Name the links whose check has become a caution or a fail since the clear-air stage."""
        states = {name: found["check"]["state"] for name, found in self.checks.items()}
        before = {name: found["check"]["state"] for name, found in self.clear_air_checks.items()}
        return {name for name, state in states.items() if state in ("caution", "fail") and state != before.get(name)}

    def arguments(self, known: int) -> dict[str, Any]:
        """Give all that a worker needs to rebuild the study from its first `known` answers."""
        return {"key": self._key, "count": known, "study": self.study, "answers": self.answers[:known]}

    async def count_scatter(self) -> None:
        """Find how many pairs need scatter. The clear-air stage must be done."""
        tasks = (await self.ask("tasks", len(self.answers), stage="scatter")).value["tasks"]
        self.scatter_pairs = self.scatter_found + sum(len(task[1]) for task in tasks)

    async def ask(self, task: str, known: int, **arguments: Any) -> Answer:
        """Run a worker's task on the first `known` answers. The study is sent only if the worker lacks it."""
        pool = self._pool
        name = f"network.{task}"
        answer = await pool.run(name, STUDIES, key=self._key, count=known, **arguments)
        if "unknown" in answer.value:
            answer = await pool.run(name, STUDIES, **self.arguments(known), **arguments)
        return answer

    async def stage(
        self, stage: Stage, meanwhile: Callable[[], Awaitable[None]] | None = None, shown: bool = True
    ) -> None:
        """Run a stage's tasks in their order.

        `meanwhile` runs now and then, and takes at most a fifth of the time.
        """
        pool = self._pool
        activity = self._activity
        self._take_scatter()
        tasks = (await self.ask("tasks", len(self.answers), stage=stage)).value["tasks"]
        total = sum(len(task[1]) for task in tasks)
        # Tasks that share stations go to the same worker, which keeps what these see.
        by_worker = stage == "scatter" and total > _PAIRS_FOR_ALL_WORKERS
        dealer = Dealer(task[2] if by_worker else None for task in tasks)
        done = 0
        due_s = time.monotonic() + _LEAST_PAUSE_S

        async def lane(worker: int | None) -> None:
            nonlocal done, due_s
            if worker is not None:  # it takes no task until it has started
                await self._work(worker, ["terrain", []])
            while (number := dealer.next_for(worker)) is not None:
                task = tasks[number]
                if shown:
                    words = STAGE_LABELS[stage]
                    if stage == "scatter":
                        words += f" {done:,}/{total:,}"
                    activity.report(self._job, done / total, words)
                answer = await self._work(worker, task)
                answers = self._scattered if stage == "scatter" else self.answers
                answers.append(answer)
                done += len(task[1])
                if stage == "scatter":
                    self.scatter_found += len(task[1])
                if meanwhile and (start_s := time.monotonic()) > due_s:
                    due_s = float("inf")
                    await meanwhile()
                    due_s = time.monotonic() + max(4 * (time.monotonic() - start_s), _LEAST_PAUSE_S)

        # More lanes than workers: the pool starts another only when tasks are waiting, and none should run dry.
        workers: list[int | None] = [*range(pool.size)] * 2 if by_worker else [None] * (pool.size + 1)
        lanes = [asyncio.ensure_future(lane(worker)) for worker in workers]
        try:
            await asyncio.gather(*lanes)
        finally:
            for one in lanes:
                one.cancel()
        if stage == "scatter":
            self._take_scatter()

    async def _work(self, worker: int | None, task: list[Any]) -> Any:
        """Compute one task, on a given worker or on any. The study is sent only if the worker lacks it."""
        value = (await self._pool.run("network.work", worker, key=self._key, task=task)).value
        if "unknown" in value:
            value = (await self._pool.run("network.work", worker, key=self._key, study=self.study, task=task)).value
        return value["answer"]

    def _take_scatter(self) -> None:
        self.answers += self._scattered
        self._scattered.clear()

    async def clear_air(self) -> None:
        """Run the clear-air stage from its start, unless it is already done or can be taken over."""
        if not self.clear_air_done:
            self.answers.clear()
            self._key = str(next(_keys))
            if not (self.earlier and await self._take_over(self.earlier)):
                await self.stage("clear_air")
            self.clear_air_done = True
        if self._carried:
            await self.stage("availability")
            self.clear_air_checks = (await self.ask("checks", len(self.answers))).value["checks"]
            self.scatter_found = sum(len(facts) for _, facts, _ in self._carried)
            self.answers += self._carried
            self._carried = []
        self.earlier = None

    async def _take_over(self, earlier: "Run") -> bool:
        """Take the answers for the links that have not changed, and tell whether the clear air is complete."""
        earlier._take_scatter()
        found = (await earlier.ask("carry", len(earlier.answers), new_key=self._key, new_study=self.study)).value
        self.answers += found["availability"] + found["clear_air"]
        self._carried = found["scatter"]
        return bool(found["clear_air"])
