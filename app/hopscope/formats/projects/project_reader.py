"""Opening a project file from disk."""

import atexit
import shutil
import tempfile
import zipfile
from dataclasses import dataclass, field, replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from hopscope.errors import InputError
from hopscope.formats.answers import answers_for
from hopscope.formats.library import library_of, open_file
from hopscope.formats.links.link_table import LinkTable, link_table, placed
from hopscope.formats.projects import project_file
from hopscope.formats.projects.project_file import BULKY_KINDS, GROUND_KINDS, MANIFEST, Manifest, SavedFile, SavedLink
from hopscope.formats.projects.project_sites import gather_sites
from hopscope.formats.projects.row_changes import RowChanges
from hopscope.formats.projects.sea_setting import saved_sea, sea_texts
from hopscope.formats.rasters.opening import Paths, open_land_cover, open_terrain, path_list
from hopscope.formats.tables.records import Row
from hopscope.notes import Note, Noted, NoteKind, file_note
from hopscope.project.library import Library
from hopscope.project.site import Site
from hopscope.terrain.declared_sea import BelowZero
from hopscope.terrain.land_cover import LandCover
from hopscope.terrain.mosaic import Terrain

FALLBACK_REPLACED = NoteKind(
    "project-fallback-replaced",
    "{file} was its fallback terrain; it is so now only if given as such",
    meaning="A project was saved without its terrain, and other terrain is given.",
)
SIZE_CHANGED = NoteKind("project-file-size-changed", "{file} is not the size that it was in the project")
FILE_MISSING = NoteKind("project-file-missing", "it was saved without {file}; put that file beside it, or name it")
FILE_LEFT_OUT = NoteKind("project-file-left-out", "left out: {reason}", meaning="A file of a project cannot be read.")


@dataclass(frozen=True)
class Unpacked:
    """A project whose files are on disk."""

    manifest: Manifest
    paths: dict[str, Path]
    """The path of each file that is present, by name."""
    notes: list[Note]

    @property
    def rows(self) -> list[Row]:
        return [link.row for link in self.manifest.links]

    @property
    def answers(self) -> dict[str, str]:
        """Each file's answers, and what the project declares about the sea."""
        own = {f"{file.name}:{key}": text for file in self.manifest.files for key, text in file.answers.items()}
        return own | saved_sea(self.manifest.settings)

    def listed(self, library: Library) -> tuple[dict[str, Row], dict[str, Row]]:
        """Give the rows of the listed sites and of the sectors by key, with the changes that were made in the page."""
        tables = library.named("sectors")
        sites = (row for name, rows in library.named("sites").items() if name not in tables for row in rows)
        return (
            RowChanges.of(self.manifest.settings, "sites").applied_to(sites),
            RowChanges.of(self.manifest.settings, "sectors").applied_to(library.rows("sectors")),
        )

    def of_kind(self, kind: str, fallback: bool = False) -> list[Path]:
        """List the paths of the files of one kind."""
        held = (file for file in self.manifest.files if file.name in self.paths)
        return [self.paths[file.name] for file in held if (file.kind, file.fallback) == (kind, fallback)]

    @property
    def side_files(self) -> list[Path]:
        held = (file for file in self.manifest.files if file.name in self.paths)
        return [self.paths[file.name] for file in held if file.kind not in ("links", "unusable", *GROUND_KINDS)]


@dataclass(frozen=True, repr=False)
class SavedProject(Noted):
    """An opened project: its links, terrain, land cover and side files, ready for the studies."""

    title: str
    table: LinkTable
    terrain: Terrain
    land_cover: LandCover | None
    library: Library
    settings: dict[str, Any]
    """The page's forms, as they were typed."""
    notes: list[Note]
    sites: list[Site] = field(default_factory=list)
    """Its usable sites: those that are listed, its hubs, and the ends of its links."""

    def __repr__(self) -> str:
        return f"<SavedProject title={self.title!r} links={len(self.table.links)} rasters={len(self.terrain.rasters)}>"


def open_project(
    path: str | PathLike[str], *, dem: Paths = (), missing_is_sea: bool = False, below_zero: BelowZero = None
) -> SavedProject:
    """Open a project file that the page or `save_project` wrote.

    Returns a `SavedProject` with `title`, `table` (the links), `terrain`, `land_cover`, `library`, `settings`,
    `sites` and `notes`. `dem` adds terrain. Files that the project left out are looked for beside it, but terrain only
    if no `dem` is given. `missing_is_sea` and `below_zero` are as in `open_terrain`; without them, the project's own
    hold.

    Raises `InputError` if the file is damaged or from a newer release. See docs/projects.md.
    """
    more = path_list(dem)
    found = unpack(Path(path), terrain_given=bool(more))
    answers = found.answers | sea_texts(missing_is_sea, below_zero)
    cover_files = found.of_kind("land cover")
    cover = open_land_cover(cover_files, answers=answers) if cover_files else None
    spare = found.of_kind("terrain", True)
    terrain = open_terrain(found.of_kind("terrain") + more, answers=answers, fallback=spare, land_cover=cover)
    sides = found.side_files
    library = library_of({side: open_file(side, answers_for(side, answers), sides) for side in sides})
    listed, sectors = found.listed(library)
    rows, notes = placed(found.rows, [], [entry.row for entry in gather_sites(listed, sectors, [])], terrain.bounds)
    return SavedProject(
        found.manifest.title,
        link_table(rows, notes),
        terrain,
        cover,
        library,
        found.manifest.settings,
        found.notes,
        [entry.site for entry in gather_sites(listed, sectors, rows) if entry.site],
    )


def is_project(path: Path) -> bool:
    """Tell whether a file is a project file."""
    try:
        with path.open("rb") as file:
            head = file.read(64)
            if project_file.claims_to_be_project(path.name, head):
                return True
            with project_file.faults_of(path.name):
                return head[:2] == b"PK" and MANIFEST in zipfile.ZipFile(file).namelist()
    except (OSError, InputError):
        return False  # its reader will say what is wrong with it


def unpack(path: Path, terrain_given: bool = False) -> Unpacked:
    """Extract a project's files to a temporary folder, and look beside it for those that it left out."""
    with project_file.faults_of(path.name):
        try:
            manifest, paths = _extract(path)
        except OSError as error:
            raise InputError(f"it cannot be opened or unpacked: {error.strerror or error}") from None
    notes = []
    for file in manifest.files:
        beside = path.parent / file.name
        if file.name in paths or file.kind == "links":
            continue
        if terrain_given and file.kind == "terrain":
            if file.fallback:
                notes.append(FALLBACK_REPLACED(file=file.name))
        elif beside.name == file.name and beside.is_file():
            paths[file.name] = beside
            if beside.stat().st_size != file.size:
                notes.append(SIZE_CHANGED(file=file.name))
        elif file.kind != "companion":
            notes.append(FILE_MISSING(file=file.name))
    files = []
    links = list(manifest.links)
    for file in manifest.files:
        if file.kind not in ("links", *BULKY_KINDS) and file.name in paths:  # as in the page, content decides
            opened = open_file(paths[file.name], file.answers, list(paths.values()))
            file = replace(file, kind=opened.kind)
            if opened.kind == "unusable":
                notes += [FILE_LEFT_OUT(reason=error) for error in opened.errors]
            elif opened.kind == "links":
                links += links_of(file, opened.content, links)
        files.append(file)
    notes = [file_note(path.name, note) for note in notes]
    return Unpacked(replace(manifest, files=files, links=links), paths, notes)


def links_of(file: SavedFile, rows: list[Row], before: list[SavedLink]) -> list[SavedLink]:
    """Make a file's rows into a project's links, numbered after those of `before`."""
    first = max((link.id for link in before), default=0) + 1
    return [SavedLink(id=number, row=row, source=file.name) for number, row in enumerate(rows, first)]


def _extract(path: Path) -> tuple[Manifest, dict[str, Path]]:
    with zipfile.ZipFile(path) as archive:
        with archive.open(member := project_file.manifest_member(archive)) as text:
            manifest = project_file.parse_manifest(text.read(member.file_size))
        members = project_file.data_members(archive, manifest, path.stat().st_size)
        folder = _folder_for(tuple((name, member.CRC, member.file_size) for name, member in members.items()), path)
        if len({name.lower() for name in members}) < len(members) and (folder.with_name(folder.name.upper())).exists():
            raise InputError("two of its files differ only in letter case, which this system cannot tell apart")
        for name, member in members.items():
            target = folder / name
            if target.name != name:
                raise InputError(f"'{name}' is not a plain file name on this system")
            if not target.exists():
                partial = folder.with_suffix(".partial")
                try:
                    with archive.open(member) as source, partial.open("wb") as file:
                        shutil.copyfileobj(source, file, 1 << 20)
                    partial.replace(target)
                finally:
                    partial.unlink(missing_ok=True)
    return manifest, {name: folder / name for name in members}


@cache
def _folder_for(_contents: object, _path: Path) -> Path:
    """Make a folder for a project's files. It stays until the program ends, because rasters are read on demand."""
    scratch = Path(tempfile.mkdtemp(prefix="hopscope-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    (scratch / "files").mkdir()
    return scratch / "files"
