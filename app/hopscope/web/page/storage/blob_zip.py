"""Reading and writing project files as Blobs, a piece at a time, so that the page keeps answering."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any

import js
from pyodide.ffi import to_js

from hopscope.errors import InputError
from hopscope.formats.projects import project_file
from hopscope.formats.projects.project_file import MANIFEST, Manifest

_PIECE = 1 << 20
_MOST_DIRECTORY_BYTES = 16 << 20
_HEADER_BYTES = 1 << 18  # more than a member's header can take


def blob_of(*parts: Any) -> Any:
    """Join parts into one Blob."""
    return js.Blob.new(to_js(list(parts)))


async def piece(blob: Any, start: int, count: int) -> bytes:
    """Read `count` bytes of a Blob from `start`."""
    data = await js.hopscope.slice(blob, start, start + count)
    if not hasattr(data, "to_bytes"):
        raise InputError("the browser can no longer read it. Was it changed or moved since it was added?")
    return bytes(data.to_bytes())


class _Window(io.RawIOBase):
    """A file for zipfile to read from. A Blob cannot be read without waiting, so `fetch` must come first."""

    def __init__(self, blob: Any) -> None:
        self._blob = blob
        self._at = 0
        self._start = 0
        self._held = b""

    async def fetch(self, start: int, count: int) -> None:
        start = max(start, 0)
        self._held = await piece(self._blob, start, count)
        self._start = start

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = max(offset + (0, self._at, self._blob.size)[whence], 0)
        return self._at

    def read(self, size: int | None = -1) -> bytes:
        offset = self._at - self._start
        data = b"" if offset < 0 else self._held[offset : None if size is None or size < 0 else offset + size]
        self._at += len(data)
        return data


class _Sink(io.RawIOBase):
    """A file for zipfile to write to. zipfile seeks back only to write a whole header again."""

    def __init__(self) -> None:
        self.parts: dict[int, Any] = {}
        self._at = 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (self._at if whence else 0)
        return self._at

    def write(self, data: Any) -> int:
        if data:
            self.parts[self._at] = blob_of(data)
            self._at += len(data)
        return len(data)


async def _open(blob: Any) -> tuple[zipfile.ZipFile, _Window]:
    window = _Window(blob)
    await window.fetch(blob.size - _HEADER_BYTES, _HEADER_BYTES)
    try:
        return zipfile.ZipFile(window), window
    except zipfile.BadZipFile:
        await window.fetch(blob.size - _MOST_DIRECTORY_BYTES, _MOST_DIRECTORY_BYTES)
        return zipfile.ZipFile(window), window


async def _unpacked(archive: zipfile.ZipFile, window: _Window, member: zipfile.ZipInfo) -> Any:
    """Copy a member into a new Blob and check its CRC. The project file may then be overwritten."""
    await window.fetch(member.header_offset, _HEADER_BYTES)
    parts: list[Any] = []
    with archive.open(member) as source:
        assert isinstance(source, zipfile.ZipExtFile)
        while True:
            await window.fetch(window.tell(), min(member.compress_size, 2 * _PIECE))
            if not (data := source.read1(_PIECE)):
                return blob_of(*parts)
            parts.append(blob_of(data))


async def is_project(name: str, blob: Any) -> bool:
    """Tell whether a Blob is a project file."""
    try:
        head = await piece(blob, 0, 64)
        if project_file.claims_to_be_project(name, head):
            return True
        with project_file.faults_of(name):
            return head[:2] == b"PK" and MANIFEST in (await _open(blob))[0].namelist()
    except InputError:
        return False  # a worker will say what is wrong with it


async def read_project(name: str, blob: Any) -> tuple[Manifest, dict[str, Any]]:
    """Read a project's manifest, and the Blob of each file that it holds, by name."""
    with project_file.faults_of(name):
        archive, window = await _open(blob)
        text = await _unpacked(archive, window, project_file.manifest_member(archive))
        manifest = project_file.parse_manifest(await piece(text, 0, text.size))
        members = project_file.data_members(archive, manifest, blob.size)
        return manifest, {name: await _unpacked(archive, window, member) for name, member in members.items()}


async def write_project(manifest: Manifest, blobs: Mapping[str, Any]) -> Any:
    """Write a project file as a Blob."""
    sink = _Sink()
    with zipfile.ZipFile(sink, "w") as archive:
        archive.writestr(project_file.new_member(MANIFEST, 0), manifest.text())
        for file in manifest.files:
            if file.data is not None:
                with archive.open(project_file.new_member(file.data, file.size), "w") as member:
                    for start in range(0, file.size, _PIECE):
                        member.write(await piece(blobs[file.name], start, _PIECE))
    return blob_of(*sink.parts.values())
