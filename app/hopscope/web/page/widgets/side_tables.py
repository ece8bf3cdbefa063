"""The project's side tables of one kind, as one list of rows. An edited table is an ordinary CSV file."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from hopscope.formats.tables.table import csv_text
from hopscope.web.page.page import Page
from hopscope.web.page.storage.project import UserFile
from hopscope.web.page.widgets.wording import unused_name

Cells = dict[str, str]


@dataclass(eq=False)
class _Table:
    name: str
    rows: list[Cells]


class SideTables:
    """The rows of all side tables of one kind, which can be edited as one list."""

    def __init__(self, page: Page, kind: str, stem: str, first_columns: Iterable[str], *, quiet: bool = False) -> None:
        """Set up the list.

        New rows go to a file named after `stem`. With `quiet`, the caller shows the rows' faults.
        """
        self._page = page
        self._kind = kind
        self._stem = stem
        self._quiet = quiet
        self._columns = list(first_columns)
        self._tables: list[_Table] = []
        self._keys: list[str] | None = None
        self._stored: list[UserFile] = []

    @property
    def rows(self) -> list[Cells]:
        return [cells for table in self._tables for cells in table.rows]

    def files(self) -> Iterator[tuple[UserFile, int]]:
        """Give each file, with the number of rows that come before its own."""
        files = {file.name: file for file in self._page.project.files}
        before = 0
        for table in self._tables:
            if table.name in files:
                yield files[table.name], before
            before += len(table.rows)

    def load(self, loaded: Callable[[], None]) -> None:
        """Read the files if anything but an edit here has changed them, and then call `loaded`."""

        async def read(keys: list[str]) -> None:
            found = (await self._page.pool.run("tables.cells", kind=self._kind, keys=keys)).value if keys else {}
            self._tables = [_Table(*item) for item in found.items()]
            self._keys = keys
            loaded()

        if (keys := self._file_keys()) != self._keys:
            self._page.activity.start(f"{self._kind} table", "Reading the table", read(keys))

    def add(self, rows: Sequence[Cells]) -> int:
        """Add rows, and give the index of the last. They are stored once one has a value."""
        table = next((table for table in self._tables if table.name.startswith(self._stem)), None)
        if table is None:
            self._tables.append(table := _Table(self._csv_name(self._stem), []))
        table.rows += rows
        if any(rows):
            self._store(table)
        return sum(len(other.rows) for other in self._tables[: self._tables.index(table) + 1]) - 1

    def write(self, index: int, texts: Mapping[str, str]) -> None:
        """Change cells of one row."""
        table, row = self._places()[index]
        table.rows[row].update(texts)
        self._store(table)

    def remove(self, index: int) -> None:
        """Delete one row."""
        table, row = self._places()[index]
        del table.rows[row]
        self._store(table)

    def _places(self) -> list[tuple[_Table, int]]:
        return [(table, row) for table in self._tables for row in range(len(table.rows))]

    def _file_keys(self) -> list[str]:
        """List the keys of this kind's files. A file that is being typed here counts, whatever kind it is read as."""
        return [file.key for file in self._page.project.files if file.kind == self._kind or file in self._stored]

    def _csv_name(self, stem: str) -> str:
        return unused_name(stem, (file.name for file in self._page.project.files), ".csv")

    def _store(self, table: _Table) -> None:
        old = table.name
        if not old.lower().endswith(".csv"):
            table.name = self._csv_name(old.rsplit(".", 1)[0])
            self._page.activity.tell("warning", [f"In this project {old} is now {table.name}, with only this table."])
        columns = list(dict.fromkeys([*self._columns, *(column for row in table.rows for column in row)]))
        text = csv_text([columns, *([row.get(column, "") for column in columns] for row in table.rows)])
        file = self._page.project.put_file(table.name, "\ufeff" + text, in_editor=self._quiet, replacing=old)
        self._stored = [*(other for other in self._stored if other.name != old), file]
        self._keys = self._file_keys()
