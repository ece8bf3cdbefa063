"""Running a network study from start to end."""

from collections.abc import Callable, Iterable, Sequence

from hopscope.project.library import NO_FILES, Library
from hopscope.project.link.link import Link
from hopscope.project.options.network import STAGE_LABELS, NetworkOptions, Stage
from hopscope.studies.network.build_result import build_result
from hopscope.studies.network.network import Network
from hopscope.studies.network.prepared import PreparedNetwork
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
    """Find the interference from every transmitter of a network into every receiver.

    Returns a `NetworkResult`: `cases` lists the pairs and `receivers` the totals, both worst first, and `violations`
    lists the high/low violations. `judge` puts the interference check into the links' verdicts. Levels are in dBm at
    the receiver, after its filters. A link that cannot be used is listed in `errors`; `InputError` is raised only if
    none can be used. `progress` is called with the share of a stage that is done, and the stage's name.

    Clear air and rain scatter follow ITU-R P.452, and terrain scatter follows F.1096. See docs/interference.md.
    """
    network = PreparedNetwork(links, terrain, options or NetworkOptions(), library)
    return build_result(run_stages(network, progress=progress))


def run_stages(
    network: Network, execute: Executor | None = None, progress: Progress | None = None, state: StudyState | None = None
) -> StudyState:
    """Run all tasks of a study, stage by stage.

    Pass in a `state` to keep what was found if the run is interrupted.
    """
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
