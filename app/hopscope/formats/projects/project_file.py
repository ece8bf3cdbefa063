"""The project file: a zip of `project.json` and the user's files. No numpy: the page imports this.

docs/projects.md defines it. What one release writes, every later one must read.
"""

import json
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from hopscope import __version__
from hopscope.errors import InputError
from hopscope.formats.tables.records import Row
from hopscope.notes import NoteKind
from hopscope.phrases import joined

FORMAT, VERSION = "hopscope-project", 1
SUFFIX, MANIFEST = ".hopscope", "project.json"
GROUND_KINDS = ("terrain", "land cover", "companion")
BULKY_KINDS = (*GROUND_KINDS, "climate")
"""What a project without its terrain leaves out."""
_MOST_MANIFEST_BYTES = 128 << 20
_MOST_EXPANSION, _ALWAYS_ALLOWED_BYTES = 100, 256 << 20
_DEFLATED_UP_TO_BYTES = 1 << 20  # rasters are slow to deflate, and most are compressed already

CLIMATE_NOTICE = NoteKind(
    "project-holds-climate",
    "This project file holds climate maps. ITU's may not be passed on: to share it, save it without terrain.",
)


@dataclass(frozen=True, kw_only=True)
class SavedFile:
    """One of the user's files, as a project lists it."""

    name: str
    size: int
    kind: str = "unread"
    data: str | None = None
    """Where its bytes are: a member of the zip, or a key in the browser's storage. None if they were left out."""
    answers: dict[str, str] = field(default_factory=dict)
    fallback: bool = False
    sample: bool = False


@dataclass(frozen=True, kw_only=True)
class SavedLink:
    """One row of the link table, as a project keeps it."""

    id: int
    row: Row
    source: str | None = None
    """The name of the file that gave it, while that is in the project."""
    edited: bool = False


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """The contents of `project.json`: the files, links and settings of a project."""

    title: str = ""
    files: list[SavedFile] = field(default_factory=list)
    links: list[SavedLink] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    selected: int | None = None

    def text(self) -> str:
        """Write the manifest as JSON."""
        links = [
            {"id": link.id, "source": link.source, "edited": link.edited}
            | {name: value for name in _ROW_KEYS if (value := getattr(link.row, name))}
            for link in self.links
        ]
        head = {"format": FORMAT, "version": VERSION, "written_by": __version__}
        return json.dumps(head | vars(self) | {"files": [vars(file) for file in self.files], "links": links})

    @property
    def holds_climate(self) -> bool:
        return any(file.kind == "climate" and file.data is not None for file in self.files)

    def for_zip(self, terrain: bool) -> "Manifest":
        """Name the zip member of each file that is to be packed. Without `terrain`, the bulky kinds are left out."""
        wanted = (file.data is not None and (terrain or file.kind not in BULKY_KINDS) for file in self.files)
        files = zip(self.files, wanted, strict=True)
        return replace(self, files=[replace(file, data=f"files/{file.name}" if kept else None) for file, kept in files])


_TEXTS = dict[str, str]
_ROW_KEYS = {"file": str, "line": int, "cells": _TEXTS, "units": _TEXTS, "extra": _TEXTS, "fault": str}
_LINK_KEYS = {"id": int, "source": str, "edited": bool}
_FILE_KEYS = {"name": str, "size": int, "kind": str, "data": str, "answers": _TEXTS, "fallback": bool, "sample": bool}
_TOP_KEYS = {"title": str, "files": list, "links": list, "settings": dict, "selected": int}


def parse_manifest(text: str | bytes) -> Manifest:
    """Parse and check `project.json`, or raise `InputError`."""
    try:
        whole = json.loads(text, parse_constant=_no_constant)
    except (ValueError, RecursionError) as error:
        raise InputError(f"its {MANIFEST} is not JSON ({error})") from None
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise InputError(f"its {MANIFEST} is not that of a Hopscope project")
    version = _taken(whole, {"version": int}, MANIFEST, "version")["version"]
    if version > VERSION:
        raise InputError(
            f"it was saved by a newer Hopscope, in format version {version}. "
            f"This one ({__version__}) reads up to version {VERSION}: update Hopscope to open it"
        )
    if version < 1:
        raise InputError(f"there is no format version {version}")
    top = _taken(whole, _TOP_KEYS, MANIFEST)
    files = [
        SavedFile(**_taken(item, _FILE_KEYS, f"file {n}", "name", "size"))
        for n, item in enumerate(top.get("files", []), 1)
    ]
    links = [_link(item, n) for n, item in enumerate(top.get("links", []), 1)]
    for file in files:
        if file.name in ("", ".", "..") or "/" in file.name or "\0" in file.name:
            raise InputError(f"'{file.name}' is not a plain file name")
    if len({file.name for file in files}) < len(files) or len({link.id for link in links}) < len(links):
        raise InputError("two files have one name, or two links have one id")
    return replace(Manifest(**top), files=files, links=links)


def _no_constant(word: str) -> None:
    raise ValueError(f"it holds {word}")


def _link(item: Any, number: int) -> SavedLink:
    row: dict[str, Any] = {"file": None, "line": None, "cells": {}} | _taken(item, _ROW_KEYS, f"link {number}")
    row["cells"].setdefault("link", f"L{number}")
    return replace(SavedLink(id=number, row=Row(**row)), **_taken(item, _LINK_KEYS, f"link {number}"))


def _taken(item: Any, kinds: dict[str, Any], where: str, *required: str) -> dict[str, Any]:
    """Pick out the keys that this release knows, and check their types. Null is the same as absent."""
    if not isinstance(item, dict):
        raise InputError(f"{where} is not a JSON object")
    values = {name: item[name] for name in kinds if item.get(name) is not None}
    for name in (*required, *values):
        value = values.get(name)
        kind = kinds[name]
        texts = isinstance(value, dict) and all(isinstance(text, str) for text in value.values())
        if not (texts if kind is _TEXTS else type(value) is kind):
            raise InputError(f"in {where}, '{name}' is missing or of the wrong type")
    return values


def claims_to_be_project(name: str, head: bytes) -> bool:
    """Tell whether a file's name or first bytes are a project's, even if it is damaged."""
    return name.lower().endswith(SUFFIX) or (head[:2] == b"PK" and head[30:].startswith(MANIFEST.encode()))


def manifest_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Find `project.json` in a zip, and check that it can be read."""
    if MANIFEST not in archive.namelist():
        raise InputError(f"it holds no {MANIFEST}, so it is not a Hopscope project")
    member = _readable(archive.getinfo(MANIFEST))
    if member.file_size > _MOST_MANIFEST_BYTES:
        raise InputError(f"its {MANIFEST} is larger than the limit of {_MOST_MANIFEST_BYTES >> 20} MB")
    return member


def data_members(archive: zipfile.ZipFile, manifest: Manifest, archive_bytes: int) -> dict[str, zipfile.ZipInfo]:
    """Find each file's member, by the file's name. Refuse a zip that would unpack to far more than its size."""
    held = {member.filename: member for member in archive.infolist()}
    if lost := [file.data for file in manifest.files if file.data is not None and file.data not in held]:
        raise InputError(f"it is damaged: {lost[0]} is missing from it")
    members = {file.name: _readable(held[file.data]) for file in manifest.files if file.data is not None}
    if sum(member.file_size for member in members.values()) > _MOST_EXPANSION * archive_bytes + _ALWAYS_ALLOWED_BYTES:
        raise InputError(f"it would unpack to more than {_MOST_EXPANSION} times its size, which is the limit")
    return members


def _readable(member: zipfile.ZipInfo) -> zipfile.ZipInfo:
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{member.filename} is encrypted, or compressed by a method other than Deflate")
    return member


def new_member(name: str, size: int) -> zipfile.ZipInfo:
    """Make a zip member for a file. Only small files and the manifest are compressed."""
    member = zipfile.ZipInfo(name)
    member.file_size = size
    member.external_attr = 0o100644 << 16
    if size <= _DEFLATED_UP_TO_BYTES or name == MANIFEST:
        member.compress_type = zipfile.ZIP_DEFLATED
    return member


@contextmanager
def faults_of(name: str) -> Iterator[None]:
    """Turn the errors of reading a project into an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(joined(": ", [name, error.message])) from None
    except (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, NotImplementedError) as error:
        raise InputError(f"{name}: it is damaged or cut short, or is not a Hopscope project ({error})") from None
