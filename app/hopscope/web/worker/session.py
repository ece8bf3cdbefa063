"""The user's files as one worker has opened them."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hopscope.errors import InputError
from hopscope.formats.geotiff import TIFF_MAGIC
from hopscope.formats.identify import text_kind
from hopscope.formats.links import read_link_rows
from hopscope.formats.patterns import read_pattern
from hopscope.formats.points import read_gamma_table, read_structures
from hopscope.formats.rasters import open_raster_file
from hopscope.geo.crs import PYPROJ_MISSING
from hopscope.terrain.mosaic import Terrain


class Reply(NamedTuple):
    value: Any
    blobs: Sequence[bytes] = ()


@dataclass(frozen=True)
class Opened:
    kind: str
    """`terrain`, `land cover`, `links`, `pattern`, `structures`, `gamma` or `unusable`."""
    content: Any = None
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Session:
    def __init__(self) -> None:
        self.files: dict[Path, Opened] = {}
        self.terrain = Terrain([])
        self.progress: Callable[[float, str], None] = lambda _done, _words: None
        self.last: tuple[str, Any] | None = None
        """The latest study and what was asked of it, for the maps and exports that follow."""

    async def sync(self, paths: list[Path], load: Callable[[Sequence[str]], Awaitable[None]]) -> None:
        if paths == list(self.files):
            return
        files = {}
        for path in paths:
            opened = self.files.get(path)
            if opened is None:
                if _is_tiff(path):
                    await load(["tifffile", "pillow"])
                opened = _open(path)
                if any(PYPROJ_MISSING in error for error in opened.errors):
                    await load(["pyproj"])
                    opened = _open(path)
            files[path] = opened
        self.files, self.last = files, None
        self.terrain = Terrain(raster for file in self.contents("terrain") for raster in file.rasters)

    def contents(self, kind: str) -> list[Any]:
        return [opened.content for opened in self.files.values() if opened.kind == kind]

    def remembered(self, key: str, compute: Callable[[], Any]) -> Any:
        if self.last is None or self.last[0] != key:
            self.last = None  # frees the old study's arrays first
            self.last = key, compute()
        return self.last[1]


def _is_tiff(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) in TIFF_MAGIC
    except OSError:
        return False


def _open(path: Path) -> Opened:
    try:
        if raster_file := open_raster_file(path):
            notes = [text for raster in raster_file.rasters for text in raster.warnings]
            return Opened("land cover" if raster_file.legend else "terrain", raster_file, warnings=notes)
        kind = text_kind(path)
        if kind == "links":
            rows, notes = read_link_rows(path)
            return Opened(kind, rows, warnings=notes)
        if kind == "pattern":
            return Opened(kind, read_pattern(path))
        content, problems = read_structures(path) if kind == "structures" else read_gamma_table(path)
        return Opened(kind, content, [str(problem) for problem in problems])
    except InputError as error:
        named = str(error).startswith(path.name)
        return Opened("unusable", errors=[str(error) if named else f"{path.name}: {error}"])
