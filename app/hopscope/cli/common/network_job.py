"""What the commands that study a network share: their flags and settings, and running a network's tasks."""

import argparse
import hashlib
import sys
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path
from typing import Any

from hopscope.cli.common import console
from hopscope.cli.common.inputs import add_inputs, load
from hopscope.cli.common.options import add_fields, read_fields
from hopscope.cli.common.processes import local_processes
from hopscope.errors import InputError, Problem
from hopscope.formats.projects.project_reader import is_project, unpack
from hopscope.formats.rasters.opening import open_land_cover
from hopscope.formats.tables.quantities import parse_value
from hopscope.phrases import joined
from hopscope.project.channels import plan_named
from hopscope.project.options.network import NETWORK_FIELDS, STUDY_KEY, NetworkOptions, stored_texts
from hopscope.studies.network.channels import search_network
from hopscope.studies.network.prepared import PreparedNetwork
from hopscope.studies.network.state import StudyState
from hopscope.studies.network.study import Executor, Progress, run_stages
from hopscope.studies.network.tasks import Answer, Task, run_task

_PROGRESS_EVERY_S = 3.0
_GROUP = attrgetter("group")


def add_network(parser: argparse.ArgumentParser) -> None:
    """Add the flags of a network study: its inputs, its options, and where it runs."""
    add_inputs(parser)
    add_fields(parser, NETWORK_FIELDS)
    console.add_land_cover(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, default=1, metavar="N", help="The number of local processes (default 1).")
    where.add_argument("--scheduler", metavar="ADDRESS", help="A Dask cluster whose workers see the same files.")


def project_settings(args: argparse.Namespace) -> dict[str, Any]:
    """Give the settings of LINKS if it is a project file. A link table has none."""
    return unpack(args.links, terrain_given=True).manifest.settings if is_project(args.links) else {}


def stored_options(settings: Mapping[str, Any], but: Collection[str] = ()) -> dict[str, Any]:
    """Parse the options of the network study that a project holds, except those named in `but`."""
    texts = stored_texts(settings, STUDY_KEY)
    fields = (field for name, field in NETWORK_FIELDS.items() if name in texts and name not in but)
    try:
        values = {field.name: parse_value(field, texts[field.name]) for field in fields}
    except InputError as error:
        raise InputError(joined(": ", ["the project's interference settings cannot be used", error])) from None
    return {name: value for name, value in values.items() if value is not None}


def progress_lines() -> Progress:
    """Make a function that prints a long study's progress every few seconds."""
    said_s = time.monotonic()

    def progress(done: float, words: str) -> None:
        nonlocal said_s
        if time.monotonic() - said_s > _PROGRESS_EVERY_S:
            said_s = time.monotonic()
            print(f"{words}: {done:.0%}", file=sys.stderr, flush=True)

    return progress


class Job:
    """A network study that is read from a command's arguments.

    It pickles as those arguments, so that another process opens the files again.
    """

    def __init__(self, args: argparse.Namespace, searching: bool = False, expected: str | None = None) -> None:
        self._args = args
        self._searching = searching
        if args.workers < 1:
            raise InputError("--workers must be 1 or more")
        values = read_fields(args, NETWORK_FIELDS)
        values = stored_options(project_settings(args), but=values) | values
        self.loaded = loaded = load(args)
        if not loaded.terrain.rasters:
            raise InputError("an interference study needs terrain; give it with --dem, or fetch it with --online")
        cover = (
            open_land_cover(args.land_cover, args.legend, answers=console.answers(args)) if args.land_cover else None
        )
        self.problems: list[Problem] = loaded.table.problems + (cover.problems if cover else [])
        links = loaded.table.links
        options = NetworkOptions(**values, land_cover=cover)
        if not links:
            raise InputError(joined(": ", ["no link can be studied", self.problems[0].phrase()]))
        if searching:
            self.plan = plan_named(loaded.library.rows("channel plan"), args.plan)
            self.network = search_network(links, loaded.terrain, self.plan, options, loaded.library, args.only)
        else:
            self.network = PreparedNetwork(links, loaded.terrain, options, loaded.library)
        if expected not in (None, self._digest()):
            raise InputError("a worker sees other links or terrain under the same file names")

    def _digest(self) -> str:
        network = self.network
        rasters = [raster.name for raster in network.terrain.rasters]
        columns = network.lat, network.lon, network.height_m, network.tx_mhz, network.altitude_m, network.power_dbm
        figures = b"".join(column.round(4).tobytes() for column in columns)
        return hashlib.sha256(repr((network.names, rasters)).encode() + figures).hexdigest()

    def __reduce__(self) -> tuple[Any, ...]:
        args = argparse.Namespace(**{name: _absolute(value) for name, value in vars(self._args).items()})
        return Job, (args, self._searching, self._digest())

    def work(self, task: Task) -> Answer:
        """Compute one task, in this process."""
        return run_task(self.network, Task(*task))

    def run(self) -> tuple[StudyState, list[Problem]]:
        """Run the study, and return its state with a problem if it was interrupted.

        Ctrl-C during the scatter keeps what has been found.
        """
        state = StudyState(self.network)
        try:
            with self._executor() as execute:
                run_stages(self.network, execute, progress_lines(), state)
        except KeyboardInterrupt:
            if state.stage != "scatter" or self._searching:
                raise
            console.say("Stopping the scatter, and reporting what is known. Press Ctrl-C again to quit.")
            for task in state.link_tasks():
                state.add(self.work(task))
            return state, [Problem("the scatter was interrupted")]
        return state, []

    @contextmanager
    def _executor(self) -> Iterator[Executor | None]:
        if self._args.scheduler:
            from hopscope.cli.common.cluster import dask_cluster

            with dask_cluster(Job.work, self, self._args.scheduler, _GROUP) as execute:
                yield execute
        elif self._args.workers > 1:
            with local_processes(Job.work, self, self._args.workers, _GROUP) as execute:
                yield execute
        else:
            yield None


def _absolute(value: object) -> object:
    if isinstance(value, list):
        return [_absolute(item) for item in value]
    return value.absolute() if isinstance(value, Path) else value
