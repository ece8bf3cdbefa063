"""Taking in files, project files and the sample, and having a worker say what each file holds."""

from collections import Counter
from collections.abc import Awaitable, Callable
from dataclasses import replace
from functools import partial
from typing import Any

import js
from pyodide.ffi import create_proxy

from hopscope.errors import InputError, problem_from_json
from hopscope.formats.families import family_of
from hopscope.formats.online.tile_pack import tile_named
from hopscope.formats.projects.project_file import Manifest, SavedFile
from hopscope.formats.tables.records import Row
from hopscope.notes import notes_from_json
from hopscope.web.page.shell.activity import Activity, sentence
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage import blob_zip
from hopscope.web.page.storage.autosave import Autosave, forget_address
from hopscope.web.page.storage.project import Entry, Project, UserFile
from hopscope.web.page.storage.site_files import SAMPLE, sample_blob
from hopscope.web.page.storage.sites import forget_deletions

_LISTS = {"sectors": "hubs", "sites": "sites"}
"""The kinds of file whose rows the page keeps, each with the view that shows them."""
_MOST_UNUSABLE = 5
_MOST_COPIED_BYTES = 20 << 20


class Intake:
    """Adds files and opens projects, one step at a time.

    Its job is named `files`. The job may be started again at any time, so a step changes things only at its end.
    """

    def __init__(self, project: Project, pool: Pool, activity: Activity, autosave: Autosave) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._autosave = autosave
        self._steps: list[Callable[[], Awaitable[None]]] = []
        self.refusals: list[str] = []
        js.hopscope.wake = create_proxy(self.take_queued)
        project.on("unread", self._start)
        project.on("restored", activity.dismiss)
        activity.on_cancel.append(self._steps.clear)

    def queue(self, step: Callable[[], Awaitable[None]]) -> None:
        """Run a step after those that are waiting, and then read any new files."""
        self._steps.append(step)
        self._start()

    def take_queued(self) -> None:
        """Take the files or the sample that boot.js has accepted, even before Python started."""
        if js.hopscope.wantsSample:
            js.hopscope.wantsSample = False
            self.queue(self._open_sample)
        if dropped := list(js.hopscope.dropped.splice(0)):
            self.take(_named(dropped))

    def take(self, blobs: dict[str, Any]) -> None:
        """Add files, by name. A project file among them is opened, and the rest are added to it."""
        self._activity.dismiss()
        self.refusals = []
        self.queue(partial(self._take, blobs))

    async def open_blank(self) -> None:
        """Start an empty project."""
        if await self._autosave.may_leave():
            self._open(Manifest(), {})

    async def open_file(self, name: str, blob: Any, keep: bool = True) -> None:
        """Open a project file. Without `keep`, it is stored in the browser only once it is changed."""
        manifest, blobs = await blob_zip.read_project(name, blob)
        at_hand = {(file.name, file.size): file.blob for file in self._project.files if file.blob}
        reused = []
        for file in (file for file in manifest.files if file.name not in blobs):
            if file.sample and file.name in SAMPLE:
                blobs[file.name] = await sample_blob(file.name)
            elif (file.name, file.size) in at_hand:
                blobs[file.name] = at_hand[file.name, file.size]
                reused.append(file.name)
        if await self._autosave.may_leave():
            self._open(manifest, blobs, forget=keep)
            if reused:
                words = f"{name} does not hold {', '.join(reused)}. The open files of that name and size are used."
                self._activity.tell("warning", [words])
            if keep:
                self._changed()

    def remove(self, file: UserFile) -> None:
        """Take a file out of the project."""
        self._activity.dismiss()
        self._forget(file)
        self._changed()
        self._start()

    def _start(self) -> None:
        for entry in self._project.entries:
            entry.stale = True  # already, so that Cancel leaves no result of other files
        self._activity.start("files", "Reading files", self._work())

    async def _work(self) -> None:
        while self._steps:
            try:
                await self._steps[0]()
            except InputError as error:
                self._refuse(error)
            except Exception:
                del self._steps[0]
                raise
            del self._steps[0]
        await self._read()

    def _refuse(self, error: InputError) -> None:
        self.refusals.append(sentence(error))
        self._activity.tell("error", self.refusals[-1:])

    def _changed(self) -> None:
        """Record a change. What the host gives to a read-only embed does not count as an edit."""
        if js.hopscope.readOnly:
            self._project.announce("opened")
        else:
            self._project.touch()

    def _open(self, manifest: Manifest, blobs: dict[str, Any], forget: bool = True) -> None:
        if forget:
            forget_address()
        self._project.open(manifest, blobs)

    async def _open_sample(self) -> None:
        blobs = {name: await sample_blob(name) for name in SAMPLE}
        if await self._autosave.may_leave():
            files = [SavedFile(name=name, size=blob.size, sample=True) for name, blob in blobs.items()]
            self._open(Manifest(files=files), blobs)
            forget_address(sample=True)

    async def _take(self, blobs: dict[str, Any]) -> None:
        projects = [name for name, blob in blobs.items() if await blob_zip.is_project(name, blob)]
        files = [UserFile(name, await _steady(blob)) for name, blob in blobs.items() if name not in projects]
        opening = [partial(self.open_file, name, blobs[name]) for name in projects]
        self._steps[1:1] = [*opening, partial(self._add, files)] if files else opening

    async def _add(self, files: list[UserFile]) -> None:
        project = self._project
        for file in files:
            old = next((old for old in project.files if old.name == file.name), None)
            if old and not old.blob and old.kind != "links":
                # The order of terrain files can decide which one serves.
                project.files[project.files.index(old)] = file
                file.answers = dict(old.answers)
                file.fallback = old.fallback
                if file.size != old.size:
                    self._activity.tell("warning", [f"{file.name} is not the size that it was in the project."])
                continue
            if old:
                self._forget(old)
            project.files.append(file)
        self._changed()

    def _forget(self, file: UserFile) -> None:
        """Remove a file and its links. Links that the user has edited are kept."""
        project = self._project
        project.files.remove(file)
        forget_deletions(project, file.name)
        kept = [entry for entry in project.entries if entry.source is file and entry.edited]
        for entry in kept:
            name = entry.name.removesuffix(" (edited)") + " (edited)"  # its file may come back
            entry.source = None
            entry.row = replace(entry.row, file=None, line=None, cells=entry.row.cells | {"link": name})
        project.entries = [entry for entry in project.entries if entry.source is not file]
        if kept:
            self._activity.tell(
                "warning", [f"The links of {file.name} that you edited are kept: {', '.join(e.name for e in kept)}."]
            )

    async def _read(self) -> None:
        project = self._project
        # A grid and its header are read together, so each can make the other usable.
        stems = {_stem(file) for file in project.files if file.kind == "unread"}
        for file in project.files:
            if file.kind == "unusable" and _stem(file) in stems:
                file.kind = "unread"
        unread = [file for file in project.files if file.kind == "unread" and file.blob]
        answer = (await self._pool.run("files.describe", keys=[file.key for file in unread])).value
        lists = [file.key for file in unread if answer["files"].get(file.key, {}).get("kind") in _LISTS]
        rows = (await self._pool.run("data.sites.rows", keys=lists)).value if lists else {}
        asking = {_stem(file) for file in project.files if file.question}
        added = []
        news = []
        for file in project.files:
            found = answer["files"].get(file.key)
            if not found or (file.kind == "companion" and _stem(file) in asking):
                continue
            problems = [problem_from_json(problem) for problem in found["problems"]]
            if file.kind != found["kind"] or file.problems != problems:
                news.append(file)
                self._activity.tell("warning", notes_from_json(found))
            file.kind = found["kind"]
            file.summary = found["summary"]
            file.problems = problems
            file.question = found["question"]
            if file in unread:
                file.rows = [Row(**row) for row in rows.get(file.key, ())]
            added += [Entry(Row(**row), file) for row in found["rows"]]
        self._turn_to(news, bool(added))
        project.entries += added
        narrowed = _narrowed(project, news)
        for file in narrowed:
            file.question = None
        self._tell_faults([file for file in news if file not in narrowed])
        # The user's own terrain displaces the sample; a table or a pattern may be meant for it.
        samples = [file for file in project.files if file.sample]
        own = (file for file in news if not file.saved and not answer["files"][file.key]["fetched"])
        displaced = samples and any(file.kind == "terrain" for file in own)
        for file in samples if displaced else []:
            self._forget(file)
        if added or project.selected not in project.entries:
            project.selected = next(iter(added or project.entries), None)
        project.announce("read")
        if displaced:
            answer = (await self._pool.run("files.describe", keys=[])).value
        project.terrain_box = answer["box"]
        for entry in project.entries:
            entry.stale = True
        project.announce("files")
        for file, answers in narrowed.items():
            project.read_again(file, answers)

    def _turn_to(self, news: list[UserFile], has_links: bool) -> None:
        """Show a new list in place of the first screen, and go back when the first links come."""
        project = self._project
        kinds = {file.kind for file in news if not file.saved}
        if project.entries:
            return
        if has_links and project.tab == "sites":
            js.hopscope.show("link")
        elif not has_links and project.tab in ("link", "sites") and kinds & _LISTS.keys():
            js.hopscope.show(next(view for kind, view in _LISTS.items() if kind in kinds))

    def _tell_faults(self, read: list[UserFile]) -> None:
        unusable = [file for file in read if file.kind == "unusable" and not file.question]
        tell = self._activity.tell
        for file in read:
            quiet = file.in_editor or file in unusable[_MOST_UNUSABLE:]
            self._activity.retell(f"file {file.name}", "error", [] if quiet else list(map(sentence, file.errors)))
        if len(unusable) > _MOST_UNUSABLE:
            tell(
                "error",
                [f"{len(unusable) - _MOST_UNUSABLE} more files cannot be used: see Project > Files and terrain."],
            )
        if asking := [file.name for file in read if file.question]:
            tell("warning", [f"Answer the question about {', '.join(asking)} in Project > Files and terrain."])
            # The table's view shows its own questions, and a reopened project stays where it was.
            if self._project.tab != "table" and any(file.question and not file.saved for file in read):
                js.hopscope.show("files")
        if missing := [file.name for file in self._project.files if not file.blob and file.kind != "links"]:
            tell("warning", [f"The project was saved without {', '.join(missing)}. Use Add files."])


def _narrowed(project: Project, read: list[UserFile]) -> dict[UserFile, dict[str, str]]:
    """Answer each register that asks for an area, if the project has links of the user's own."""
    asking = [file for file in read if file.question and file.question["key"] == "area" and not file.answers]
    if not asking:
        return {}
    from hopscope.formats.registers.nearby import answers_round  # the page starts sooner without it

    answers = answers_round(entry.row for entry in project.entries if not (entry.source and entry.source.sample))
    return dict.fromkeys(asking, answers) if answers else {}


async def _steady(blob: Any) -> Any:
    """Copy a small file into memory. Its handle would stop working if the file were saved again on disk."""
    data = await js.hopscope.slice(blob, 0, blob.size) if blob.size <= _MOST_COPIED_BYTES else None
    return blob_zip.blob_of(data) if data else blob


def _stem(file: UserFile) -> str:
    return family_of(file.name) or file.name.lower().partition(".")[0]


def _named(dropped: list[Any]) -> dict[str, Any]:
    """Give dropped files by name. Files of one name from several folders are named by their paths, as tiles are."""
    counts = Counter(file.name for file in dropped)
    paths = ((getattr(file, "path", file.name), file) for file in dropped)
    return {path.replace("/", "_") if counts[f.name] > 1 or tile_named(path) else f.name: f for path, f in paths}
