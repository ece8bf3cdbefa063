"""Keeping the open project in the browser's storage, through static/store.js."""

import asyncio
from contextlib import suppress
from typing import Any

import js
from pyodide.ffi import JsException, create_proxy

from hopscope.errors import InputError
from hopscope.formats.projects.project_file import faults_of, parse_manifest
from hopscope.reports.core.markup import join, tag
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.storage.project import Project, UserFile, random_key
from hopscope.web.page.storage.site_files import SAMPLE, sample_blob
from hopscope.web.page.widgets import dom

_TAB_ITEM = "hopscope project"
_LINKS_PER_S = 2000  # of pause, so that saving a long list does not slow typing
_LARGE_BYTES = 500_000_000
_SMALL_BYTES = 20_000_000
_FULL = "QuotaExceededError"
_WORDS = {"": "", "saving": "Saving…", "saved": "Saved in this browser", "failed": "Not saved"}


class _Line:
    """The chain of stored records of one project."""

    def __init__(self, name: str, parents: list[str]) -> None:
        self.name = name
        self.parents = parents
        """The last record known to be stored, and those since."""
        self.stored = bool(parents)
        self.wrote = False
        self.fault: Any = None
        self.files: list[UserFile] = []
        self.blobs_done: list[str] | None = None


class Autosave:
    """Saves the open project in the browser after each change, and reopens stored projects."""

    def __init__(self, project: Project, activity: Activity) -> None:
        self._project = project
        self._activity = activity
        self._store = js.hopscope.store
        self._line = _Line(random_key(), [])
        self._timer: asyncio.TimerHandle | None = None
        self._writes: set[asyncio.Task[None]] = set()
        self._idle = asyncio.Event()
        self._idle.set()
        self._blob_turn = asyncio.Lock()
        self._refused: dict[str, tuple[str, Any]] = {}
        self._held: set[str] = set()
        """The keys of the files that are known to be stored."""
        self._large_kept: set[str] = set()
        """The large files that are stored, or that the user wants stored."""
        self._promised: bool | None = None
        """Whether the browser has promised to keep what is stored. It is only asked to after the first save."""
        self._asking: asyncio.Task[None] | None = None
        if not js.hopscope.embedded:
            self._store.prepare()
        project.on("changed", self._schedule)
        project.on("read", self._files_read)
        project.on("noted", self._noted)
        project.on("leaving", self._flush)
        project.on("opened", lambda: self._follow(_Line(random_key(), [])))
        js.addEventListener("beforeunload", create_proxy(self._unloading))
        js.document.addEventListener("visibilitychange", create_proxy(lambda _event: self._flush()))
        dom.on("#unsaved", "click", lambda _button: self._retry(), within="#save-again")
        dom.on("#unsaved", "click", lambda _button: self._keep_large(), within="#save-large")

    def is_open(self, record: Any) -> bool:
        """Tell whether a stored record is the open project's."""
        return record.key in self._line.parents

    async def records(self) -> list[Any]:
        """List the stored projects, newest first. An embed neither shows nor changes what the visitor has stored."""
        with suppress(JsException):
            return [] if js.hopscope.embedded else list(await self._store.list())
        return []

    async def reopen_last(self) -> None:
        """Open this tab's project after a reload, or the latest project in a new tab."""
        records = await self.records()
        if remembered := _remembered():
            name, *keys = remembered
            records = sorted((item for item in records if item.project == name), key=lambda item: item.key not in keys)
        if records:
            await self.reopen(records[0])

    async def reopen(self, record: Any) -> None:
        """Open a stored project."""
        with faults_of(f"The stored project {record.title}"):
            manifest = parse_manifest(record.manifest)
        try:
            blobs = {file.name: await self._store.blob(file.data) for file in manifest.files if file.data}
        except JsException as error:
            raise InputError(f"the browser could not read its storage ({error.name})") from None
        for saved in manifest.files:
            if saved.sample and saved.name in SAMPLE and not blobs.get(saved.name):
                with suppress(InputError):  # it is then listed as missing
                    blobs[saved.name] = await sample_blob(saved.name)
        self._promised = await self._store.promised(False)
        self._project.open(manifest, blobs)
        for file, saved in zip(self._project.files, manifest.files, strict=True):
            file.blob_key = saved.data or file.blob_key
            self._held.add(file.blob_key)
        self._follow(_Line(record.project, [record.key]))

    async def may_leave(self) -> bool:
        """Save the project, and tell whether it may be closed. If work would be lost, ask the user."""
        self._flush()
        await self._written()
        return not self._project.unsaved or dom.confirm("This project is not saved. Leave it, and lose the changes?")

    def _follow(self, line: _Line) -> None:
        self._line = line
        self._remember()
        self._show()

    def _remember(self) -> None:
        if not js.hopscope.embedded:
            with suppress(JsException):
                js.sessionStorage.setItem(_TAB_ITEM, " ".join([self._line.name, *self._line.parents]))

    def _schedule(self) -> None:
        if not js.hopscope.embedded and not self._timer:
            self._timer = asyncio.get_event_loop().call_later(len(self._project.entries) / _LINKS_PER_S, self._flush)
            self._idle.clear()
            # From now, or the page would say "ready" during the pause and then take it back.
            self._activity.start("save", "Saving", self._written())
            self._show()

    def _files_read(self) -> None:
        """Save what the files gave, unless this project has only been looked at."""
        if self._line.wrote:
            self._project.touch()

    def _noted(self) -> None:
        """Save what a study has noted in the settings, if this project is stored at all."""
        if self._line.wrote or self._line.parents:
            self._schedule()

    def _retry(self) -> None:
        self._refused = {}
        self._line.blobs_done = None
        self._schedule()

    def _large(self, line: _Line) -> list[UserFile]:
        """List the files that are stored only if the user asks."""
        return [file for file in line.files if file.size > _LARGE_BYTES and file.blob_key not in self._large_kept]

    def _keep_large(self) -> None:
        self._large_kept.update(file.blob_key for file in self._large(self._line))
        self._retry()

    def _unloading(self, event: Any) -> None:
        if js.document.activeElement:
            js.document.activeElement.blur()  # a form takes what was being typed
        self._flush()
        if self._writes:
            self._send_small_files()
        if self._project.unsaved and not js.hopscope.readOnly:
            event.preventDefault()

    def _send_small_files(self) -> None:
        """Send new files to the store at once, because there may be no time to wait for their turn."""
        for file in self._line.files:
            if file.size < _SMALL_BYTES and file.blob_key not in self._held:
                self._store.saveBlob(file.blob_key, file.blob).add_done_callback(lambda sent: sent.exception())

    def _flush(self) -> None:
        """Send the pending record to the store before returning, because the tab may be closing."""
        if not self._timer:
            return
        self._timer.cancel()
        self._timer = None
        project = self._project
        line = self._line
        key = random_key()
        line.files = [file for file in project.files if file.blob]
        record = {
            "key": key,
            "project": line.name,
            "title": project.shown_title,
            "links": len(project.entries),
            "bytes": sum(file.size for file in line.files),
            "blobs": [file.blob_key for file in line.files],
            "manifest": project.manifest().text(),
        }
        sent = self._store.save(dom.plain(record), dom.plain(line.parents))
        line.parents = [*line.parents, key]
        line.wrote = True
        self._remember()
        forget_address()
        write = asyncio.ensure_future(self._write(line, key, sent))
        self._writes.add(write)
        write.add_done_callback(self._wrote)

    async def _written(self) -> None:
        while not self._idle.is_set():
            await self._idle.wait()

    async def _write(self, line: _Line, key: str, sent: Any) -> None:
        """Finish saving: the links first, and then the files, so that the links are kept even if the terrain does not
        fit.
        """
        try:
            had_parent = await sent
            if line.stored and not had_parent and line is self._line:
                self._branch()
            line.stored = True
            line.fault = None
            line.blobs_done = line.blobs_done if had_parent else None
            line.parents = line.parents[line.parents.index(key) :] if key in line.parents else line.parents
            async with self._blob_turn:
                await self._write_blobs(line)
        except JsException as error:
            line.fault = error
        too_large = [file.size for file in line.files if self._is_refused_for_room(file)]
        if line.fault and line.fault.name == _FULL:
            too_large.append(0)
        if too_large and await js.hopscope.makeRoom(min(too_large)) and line is self._line:
            self._retry()

    def _is_refused_for_room(self, file: UserFile) -> bool:
        return file.blob_key in self._refused and self._refused[file.blob_key][1].name == _FULL

    async def _ask_to_keep(self) -> None:
        """Ask the browser never to delete the projects by itself, and tell the user until it has promised that."""
        self._promised = await self._store.promised(False)
        if not self._promised:
            self._show()
            self._promised = await self._store.promised(True)
            if not self._promised and not dom.find("#toast").textContent:
                js.hopscope.say(dom.find("#not-promised").textContent)
        self._show()

    async def _write_blobs(self, line: _Line) -> None:
        files = line.files
        if line.blobs_done == (keys := [file.blob_key for file in files]):
            return
        held = self._held = set(await self._store.sweep())
        self._large_kept |= held
        unasked = self._large(line)
        for file in files:
            if file.blob_key not in held and file.blob_key not in self._refused and file not in unasked:
                try:
                    await self._store.saveBlob(file.blob_key, file.blob)
                    held.add(file.blob_key)
                    # The browser's copy stays readable when the file on disk changes.
                    file.blob = await self._store.blob(file.blob_key) or file.blob
                except JsException as error:
                    self._refused[file.blob_key] = file.name, error
                    await self._store.sweep()  # until the next commit, Chromium may count what it refused
        line.blobs_done = keys

    def _branch(self) -> None:
        title = self._project.title = f"{self._project.shown_title} (copy)"
        self._line.name = random_key()
        words = f"Another tab has changed or deleted this project. So this tab's work is saved apart, as {title}."
        self._activity.tell("warning", [words])
        self._project.touch()

    def _wrote(self, write: "asyncio.Task[None]") -> None:
        self._writes.remove(write)
        if not self._timer and not self._writes:
            self._idle.set()
        if self._line.stored and not self._asking:
            self._asking = asyncio.ensure_future(self._ask_to_keep())
        self._show()

    def _show(self) -> None:
        line = self._line
        refused = [self._refused[file.blob_key] for file in line.files if file.blob_key in self._refused]
        fault = line.fault or (refused[0][1] if refused else None)
        state = "saving" if self._timer or self._writes else "failed" if fault else "saved" if line.stored else ""
        status = dom.find("#saved")
        status.dataset.state = state
        at_risk = state == "saved" and self._promised is False
        status.textContent = _WORDS[state] + (", for now" if at_risk else "")
        status.title = dom.find("#not-promised").textContent if at_risk else ""
        dom.find("#not-promised").hidden = not at_risk
        if state == "saving":
            return
        if state == "saved":
            self._project.unsaved = False
        large = self._large(line)
        dom.find("#unsaved").hidden = not (fault or large)
        if large and not fault:
            sizes = ", ".join(f"{file.name} ({file.size / 1e9:.1f} GB)" for file in large[:5])
            words = f"Not copied into this browser, so add it again after a reload: {sizes}."
            dom.show("#unsaved", join([tag("span", words), tag("button", "Store it too", id="save-large")]))
        if fault:
            cause = "is full" if fault.name == _FULL else f"is denied or faulty ({fault.name})"
            lost = "Your changes are" if line.fault else f"{', '.join(name for name, _ in refused[:5])}:"
            words = f"This browser's storage {cause}. {lost} not saved. Download the project to keep it."
            buttons = tag("button", "Download project", data_pack="all"), tag("button", "Try again", id="save-again")
            dom.show("#unsaved", join([tag("span", words), *buttons]))


def _remembered() -> list[str]:
    """Give the name of this tab's project, and then the keys of its last records."""
    with suppress(JsException):
        return [] if js.hopscope.embedded else str(js.sessionStorage.getItem(_TAB_ITEM) or "").split()
    return []


def stored_name() -> str:
    """Give the open project's name in this browser's storage. A project that is opened from a file gets a new one."""
    return next(iter(_remembered()), "")


def resume_after_reload() -> None:
    """Pass over the project in the address if this tab has saved work, which a reload must show.

    A reload keeps the address that it began with, even if the first edit is saved as the page closes.
    """
    if js.hopscope.reloaded and len(_remembered()) > 1:
        if js.URLSearchParams.new(js.location.search).has("sample"):
            js.hopscope.wantsSample = False
        forget_address()


def forget_address(sample: bool = False) -> None:
    """Take the project out of the address, so that a reload shows the open work."""
    address = js.URL.new(js.location.href)
    for name in ("sample", "project", "new"):
        address.searchParams.delete(name)
    address.hash = ""
    if sample:
        address.search += "&sample" if address.search else "sample"
    if address.href != js.location.href and not js.hopscope.embedded:
        js.history.replaceState(None, "", address.href)
