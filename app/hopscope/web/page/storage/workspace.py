"""Setting up undo, saving, the file list and the project menu, and opening what the address asks for."""

import base64
from functools import partial

import js
from pyodide.ffi import JsException, create_proxy

from hopscope.errors import InputError
from hopscope.web.page.project_data.files_view import FileList
from hopscope.web.page.shell.activity import Activity, sentence
from hopscope.web.page.shell.embedding import Embedding, show
from hopscope.web.page.shell.pool import Pool
from hopscope.web.page.storage import blob_zip
from hopscope.web.page.storage.autosave import Autosave, resume_after_reload
from hopscope.web.page.storage.file_import import Intake
from hopscope.web.page.storage.history import History
from hopscope.web.page.storage.project import Project
from hopscope.web.page.storage.project_menu import ProjectMenu
from hopscope.web.page.storage.share import FRAGMENT
from hopscope.web.page.storage.site_files import fetched


def open_workspace(project: Project, pool: Pool, activity: Activity) -> None:
    """Set up the parts that manage the project, and open the first one."""
    History(project)
    autosave = Autosave(project, activity)
    intake = Intake(project, pool, activity, autosave)
    FileList(project, pool, activity, intake)
    ProjectMenu(project, pool, activity, intake, autosave)
    js.hopscope.mayLeave = create_proxy(autosave.may_leave)

    def open_fragment(_event: object = None) -> None:
        if js.location.hash.startswith(FRAGMENT):
            intake.queue(partial(_open_code, intake, js.location.hash.removeprefix(FRAGMENT)))

    js.addEventListener("hashchange", create_proxy(open_fragment))
    resume_after_reload()
    asked = js.URLSearchParams.new(js.location.search)
    if js.location.hash.startswith(FRAGMENT):
        open_fragment()
    elif asked.get("project"):
        intake.queue(partial(_open_address, intake, asked.get("project")))
    elif not (js.hopscope.wantsSample or asked.has("new")):
        intake.queue(autosave.reopen_last)
    intake.take_queued()
    _show_once_loaded(project, activity, asked.get("view") or None, asked.get("link") or None)
    if js.hopscope.embedded:
        Embedding(project, pool, activity, intake)


async def _open_code(intake: Intake, code: str) -> None:
    try:
        data = base64.urlsafe_b64decode(code + "==")
    except ValueError:
        raise InputError("the project in this address is cut short or damaged") from None
    await intake.open_file("The project in this address", blob_zip.blob_of(data), keep=False)


async def _open_address(intake: Intake, url: str) -> None:
    try:
        is_ours = js.URL.new(url, js.location.href).origin == js.location.origin
    except JsException:
        is_ours = False
    if not is_ours:
        raise InputError("`project=` must name a file of this site, because Hopscope contacts no other")
    await intake.open_file(url, await fetched(url), keep=False)


def _show_once_loaded(project: Project, activity: Activity, view: str | None, link: str | None) -> None:
    """Show the view and link that the address names, once there are files. An embed's may come later."""
    waiting = bool(view or link)

    def loaded() -> None:
        nonlocal waiting
        if waiting and (project.files or project.entries):
            waiting = False
            try:
                show(project, view, link)
            except InputError as error:
                activity.tell("error", [sentence(error)])

    project.on("results", loaded)
