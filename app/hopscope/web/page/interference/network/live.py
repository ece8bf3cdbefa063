"""Keeping each link's interference check up to date, in the background."""

import asyncio
import json
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.formats.links.link_table import parse_link
from hopscope.formats.tables.records import Row
from hopscope.project.options.network import (
    NETWORK_FIELDS,
    SMALL_NETWORK,
    STUDY_KEY,
    TURNED_OFF,
    ChannelUse,
    cannot_be_studied,
    check_is_on,
    stored_texts,
    unchecked,
    usual_cull_i_n_db,
)
from hopscope.project.verdict import Check
from hopscope.web.page.interference.network.run import Run, study_file_keys, study_row
from hopscope.web.page.shell.activity import Activity
from hopscope.web.page.shell.pool import STUDIES, Pool
from hopscope.web.page.storage.project import Entry, Project
from hopscope.web.page.widgets import dom
from hopscope.web.page.widgets.forms import parsed

Found = Mapping[str, Any]
"""A link's check and its availability with interference, as `Project.set_interference` takes them."""
JOB = "interference"
_WORDS = "Checking interference"
_CHECK = "interference.live.check"
_HEAD_START_S = 0.01  # so that the edited link is with a worker before the list is drawn again
_PAUSE_S = 0.15  # after an edit, in case another follows
_SHOW_EVERY_S = 1.0
_ROWS_AT_ONCE = 200
_MANY_LINKS = 100
_MOST_COMPARISONS = 30_000  # more would hold up the page, so then all links are checked again
_keys = count(1)


def _without_figure(check: Check) -> Found:
    return {"check": check.to_json(), "availability_with_interference_pct": None}


_OFF = _without_figure(TURNED_OFF)
_COMPUTING = _without_figure(unchecked("The interference of the other links is being computed."))
_STOPPED = _without_figure(unchecked("The interference check was cancelled. Press Compute the rest to finish it."))
_SCATTER_OUTDATED = "Scatter counted against this link when it was last computed. Compute it again in Interference."
_HURT_KEY = "hurt by scatter"


class _Seen(NamedTuple):
    """What the checks rest on in one link."""

    row: Row
    name: str
    shares_name: bool


class LiveCheck:
    """Runs the clear-air study for the links that a change affects, and gives the project their checks.

    A check is forgotten as soon as anything that it rests on changes, and is `unchecked` until it is known again.
    """

    def __init__(self, project: Project, pool: Pool, activity: Activity) -> None:
        self._project = project
        self._pool = pool
        self._activity = activity
        self._files: list[str] = []
        self._options: dict[str, str] = {}
        self._on = True
        self._table: dict[str, Any] = {}
        """What the size of the table means for every check."""
        self._seen: dict[Entry, _Seen] = {}
        self._uses: dict[Entry, ChannelUse | None] = {}
        """The spectrum of each link that a worker has read. None is a row that gives no link."""
        self._texts: dict[Entry, str] = {}
        """Each row as a worker gets it, which tells by the text whether it has read the row before."""
        self._found: dict[Entry, Found] = {}
        self._joined: dict[Entry, Found] = {}
        """The checks from the network study, until the next change."""
        self.joined_run: Run | None = None
        self._hurt_by_scatter: set[Entry] = set()
        """The links whose check was worse with scatter. Clear air alone cannot pass them again."""
        self._running: object | None = None
        self._stopped = False
        self.study_worker_ready = False
        project.on("opened", self._forget)
        project.on("files edit", self._restart)
        project.on("changed restored", self._follow_settings)
        project.on("restored", self._note_hurt)  # undo brings back older settings
        project.on("results", self._follow_results)
        activity.on_cancel.append(self._cancelled)

    def join(self, run: Run) -> None:
        """Take the checks of a study of the links as they now are, which may include scatter.

        Only a finished study can clear a link that scatter has hurt before.
        """
        self._take_changes()
        entries = self._project.entries
        earlier = set() if run.finished else self._hurt_by_scatter
        hurt = run.hurt_by_scatter()
        self.joined_run = run
        self._joined = {entry: run.checks[entry.name] for entry in entries if entry.name in run.checks}
        self._hurt_by_scatter = earlier | {entry for entry in entries if entry.name in hurt}
        self._found |= self._joined
        self._note_hurt()
        self._show()

    def is_hurt_by_scatter(self, entry: Entry) -> bool:
        """Tell whether a study has found this link's check to be worse with scatter than in clear air."""
        return entry in self._hurt_by_scatter

    @property
    def ends_soon(self) -> bool:
        """Whether few checks are still to come, as after an edit, so that other work should wait for them."""
        return len(self._seen) <= SMALL_NETWORK or len(self._found) >= len(self._seen) / 2

    @property
    def awaits_scatter(self) -> bool:
        """Whether scatter has hurt a link, and no study of the links as they now are has been joined."""
        return self.joined_run is None and not self._hurt_by_scatter.isdisjoint(self._project.entries)

    def _note_hurt(self) -> None:
        """Keep in the settings which links scatter has hurt, so that none passes after a reload. This is no edit."""
        settings = self._project.settings
        ids = sorted(int(entry.id) for entry in self._hurt_by_scatter)
        if ids != settings.get(_HURT_KEY, []):
            settings[_HURT_KEY] = ids
            self._project.announce("noted")

    def _forget(self) -> None:
        self._activity.stop(JOB)
        self._running = None
        self._seen = {}
        self._uses = {}
        self._texts = {}
        self._found = {}
        self._joined = {}
        self.joined_run = None
        kept = self._project.settings.get(_HURT_KEY)
        ids = set(map(str, kept)) if isinstance(kept, list) else set()
        self._hurt_by_scatter = {entry for entry in self._project.entries if entry.id in ids}

    def _restart(self) -> None:
        self._stopped = False
        self._take_changes()
        self._start()
        if not self._running:
            self._show()

    def _follow_settings(self) -> None:
        settings = self._project.settings
        if (check_is_on(settings), stored_texts(settings, STUDY_KEY)) != (self._on, self._options):
            self._restart()

    def _follow_results(self) -> None:
        if self._take_changes() or not self._running:
            self._start()
        # This is the event's first listener, and the views draw next. `set_interference` would make them draw twice.
        for entry in self._computed():
            entry.interference = self._state_of(entry)

    def _cancelled(self) -> None:
        if self._running:
            self._running = None
            self._stopped = True
            self._show()
            asyncio.get_event_loop().call_soon(_offer_resume)  # after the list, which hides it if its links are done

    def _computed(self) -> list[Entry]:
        return [entry for entry in self._project.entries if entry.result and not entry.stale]

    def _state_of(self, entry: Entry) -> Found:
        if not self._on:
            return _OFF
        found = self._found.get(entry, _STOPPED if self._stopped else _COMPUTING)
        return _with_scatter_outdated(found) if entry in self._hurt_by_scatter else found

    def _show(self) -> None:
        self._project.set_interference({entry: self._state_of(entry) for entry in self._project.entries})

    def _take_changes(self) -> bool:
        """Forget each check that the changes since the last call can affect, and tell whether there were any."""
        project = self._project
        self._on = check_is_on(project.settings)
        files = study_file_keys(project)
        options = stored_texts(project.settings, STUDY_KEY)
        names = Counter(entry.name for entry in project.entries)
        before = self._seen
        self._seen = {entry: _Seen(entry.row, entry.name, names[entry.name] > 1) for entry in project.entries}
        self._texts = {entry: text for entry, text in self._texts.items() if before[entry] == self._seen.get(entry)}
        if (files, options) != (self._files, self._options):
            self._files = files
            self._options = options
            self._uses = {}
            self._found = {}
        elif before == self._seen:
            return False
        else:
            changed = [entry for entry in before | self._seen if before.get(entry) != self._seen.get(entry)]
            self._forget_around(changed, before)
        self._joined = {}
        self.joined_run = None
        return True

    def _forget_around(self, changed: list[Entry], before: Mapping[Entry, _Seen]) -> None:
        """Forget the checks of changed links, and of those that they touched before the change or touch now.

        The new spectrum is taken to be as wide as the old one, until a worker has read the link.
        """
        old_uses = {entry: self._uses.pop(entry, None) for entry in changed}
        for entry in changed:
            self._found.pop(entry, None)
        if self._too_many(len(changed)):
            self._found = {}
        if not self._found:
            return
        uses = []
        for entry, old in old_uses.items():
            if old is None and entry in before:
                old = _rough_use(before[entry].row, 0.0)
            uses.append(old)
            if entry in self._seen:
                uses.append(_rough_use(entry.row, old.reach_mhz if old else 0.0))
        self._forget_touched(uses)

    def _too_many(self, changes: int) -> bool:
        return changes > 1 and changes * len(self._found) > _MOST_COMPARISONS

    def _forget_touched(self, uses: Iterable[ChannelUse | None]) -> None:
        cosite = NETWORK_FIELDS["cosite_m"]
        cosite_m = float(parsed(cosite, self._options.get(cosite.name, "")) or cosite.default or 0)
        distinct = {use for use in uses if use}
        for entry in list(self._found):
            own = self._uses.get(entry)
            if own is None or any(own.touches(use, cosite_m) for use in distinct):
                del self._found[entry]

    def _start(self) -> None:
        self._activity.stop(JOB)
        self._running = None
        unread = any(entry not in self._uses for entry in self._project.entries)
        wanted = unread or any(entry not in self._found for entry in self._computed()) or self._table != self._sizes()
        if self._on and wanted and self._project.entries and not self._stopped:
            self._running = token = object()
            self._activity.start(JOB, _WORDS, self._run(token))

    async def _run(self, token: object) -> None:
        await asyncio.sleep(_HEAD_START_S)
        self._show()
        if self._uses:
            await asyncio.sleep(_PAUSE_S)
        try:
            if self._is_one_edit_among_many():  # a worker can then compute while the page draws the link's own result
                await self._check_after("files", "sites")
            await self._check_after("files", "sites", "links", "list")  # the links' own results come first
        except InputError as error:
            failed = _without_figure(cannot_be_studied(error.message))
            self._found = dict.fromkeys(self._computed(), failed) | self._found
        if self._running is token:
            self._running = None
        self._show()

    def _is_one_edit_among_many(self) -> bool:
        return len(self._found) > _MANY_LINKS and len(self._seen) - len(self._uses) == 1

    async def _check_after(self, *jobs: str) -> None:
        for job in jobs:
            await self._activity.finished(job)
        await self._read_uses()
        await self._check()

    def _worker(self) -> int | None:
        """Keep off the worker that draws the charts, but do not wait for another to start for a few links."""
        return STUDIES if self.study_worker_ready or len(self._project.entries) > SMALL_NETWORK else None

    def _rows(self, entries: list[Entry]) -> list[str]:
        """Give the rows as they were last seen. An entry's own row may be ahead, while the user is still typing."""
        for entry in entries:
            if entry not in self._texts:
                self._texts[entry] = json.dumps(study_row(self._seen[entry].row))
        return [self._texts[entry] for entry in entries]

    def _sizes(self) -> dict[str, Any]:
        links = sum(use is not None for use in self._uses.values())
        return {"only_link": links == 1, "cull_i_n_db": usual_cull_i_n_db(len(self._computed()))}

    async def _read_uses(self) -> None:
        """Have a worker read the spectrum of each new or changed link, and forget the checks that it touches."""
        unread = [entry for entry in self._seen if entry not in self._uses]
        for start in range(0, len(unread), _ROWS_AT_ONCE):
            entries = unread[start : start + _ROWS_AT_ONCE]
            answer = await self._pool.run("interference.live.spectra", self._worker(), rows=self._rows(entries))
            uses = [ChannelUse.from_json(plain) if plain else None for plain in answer.value]
            self._uses.update(zip(entries, uses, strict=True))
            if self._too_many(len(uses)):
                self._found = {}
            self._forget_touched(uses)
            self._found |= self._joined
        if self._table != self._sizes():
            self._table = self._sizes()
            self._found = dict(self._joined)
        self._show()

    async def _check(self) -> None:
        """Compute the checks that are not known. The worker gets all rows, but computes only the pairs that are new."""
        wanted: dict[str, list[Entry]] = {}
        for entry, seen in self._seen.items():
            if entry.result and entry not in self._found:
                wanted.setdefault(seen.name, []).append(entry)
        if not wanted:
            return
        study = {"rows": self._rows(list(self._seen)), "options": self._options, **self._table}
        key = str(next(_keys))
        worker = self._worker()
        answer = await self._pool.run("interference.live.batches", worker, key=key, study=study, names=list(wanted))
        batches = answer.value
        in_sight = self._project.selected.name if self._project.selected else None
        shown_s = time.monotonic()
        for names in sorted(batches, key=lambda names: in_sight not in names):
            found = (await self._pool.run(_CHECK, worker, key=key, names=names)).value
            if found is None:
                found = (await self._pool.run(_CHECK, worker, key=key, study=study, names=names)).value
            for name, own in zip(names, found, strict=True):
                for entry in wanted[name]:
                    self._found.setdefault(entry, own)
            self._activity.report(JOB, len(self._found) / len(self._seen), _WORDS)
            if in_sight in names or time.monotonic() - shown_s > _SHOW_EVERY_S:
                self._show()
                shown_s = time.monotonic()
        self._show()


@cache
def live_check(project: Project, pool: Pool, activity: Activity) -> LiveCheck:
    """Give the page's one `LiveCheck`. The first call must come before the views listen to the project."""
    return LiveCheck(project, pool, activity)


def _with_scatter_outdated(found: Found) -> Found:
    """Turn a check that has found nothing without scatter into a caution."""
    if found["check"]["state"] in ("caution", "fail"):
        return found
    return {**found, "check": Check("interference", "caution", _SCATTER_OUTDATED).to_json()}


def _offer_resume() -> None:
    dom.find("#resume").hidden = False


def _rough_use(row: Row, reach_mhz: float) -> ChannelUse | None:
    """Read a link's frequencies and places without a worker, which alone knows its radio."""
    try:
        link = parse_link(row)
    except InputError:
        return None
    mhz = (link.frequency_mhz, link.frequency_b_mhz or link.frequency_mhz)
    return ChannelUse(mhz, reach_mhz, ((link.lat_a, link.lon_a), (link.lat_b, link.lon_b)))
