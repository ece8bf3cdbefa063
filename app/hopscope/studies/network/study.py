"""Running a network study from start to end."""

from collections.abc import Callable, Iterable, Sequence

from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import STAGE_LABELS, NetworkOptions, Stage
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.network import Network
from hopscope.studies.network.results import NetworkResult
from hopscope.studies.network.state import StudyState, clear_air_tasks
from hopscope.studies.network.tasks import Answer, Task, run_task
from hopscope.terrain.mosaic import Terrain

Progress = Callable[[float, str], None]
Executor = Callable[[Sequence[Task]], Iterable[Answer]]
"""Runs `run_task` on each task, with a network built from the same inputs. The answers may come in any order."""
STAGES: dict[Stage, Callable[[StudyState], list[Task]]] = {
    "clear_air": lambda state: clear_air_tasks(state.network),
    "scatter": StudyState.scatter_tasks,
    "availability": StudyState.link_tasks,
}


def network_interference(
    links: Iterable[Link],
    terrain: Terrain,
    options: NetworkOptions | None = None,
    library: Library = NO_FILES,
    progress: Progress | None = None,
) -> NetworkResult:
    """Every transmitter against every receiver. A link that cannot be used is listed in the result's `errors`."""
    return build_result(run_stages(Network(links, terrain, options or NetworkOptions(), library), progress=progress))


def run_stages(
    network: Network, execute: Executor | None = None, progress: Progress | None = None, state: StudyState | None = None
) -> StudyState:
    """A `state` that is passed in keeps what was found if the run is interrupted."""
    state = state or StudyState(network)
    for stage, plan in STAGES.items():
        if stage == "availability" and network.moving.any():
            continue  # a channel search does not need it
        state.stage = stage
        tasks = plan(state)
        answers = execute(tasks) if execute else (run_task(network, task) for task in tasks)
        for count, answer in enumerate(answers, 1):
            state.add(answer)
            if progress:
                progress(count / len(tasks), STAGE_LABELS[stage])
    return state
