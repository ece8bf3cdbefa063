"""Write the tables of docs/columns.md and docs/notes.md from the code. Run it after you add a column or a note."""

import pkgutil
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path

import hopscope
from hopscope.notes import NoteKind
from hopscope.phrases import template_fields
from hopscope.project.field import Field, default_text
from hopscope.project.link.link import FIELDS, columns_at

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARK = "<!-- The rest of this page is written by scripts/write_docs.py. -->\n"
_COLUMN_TITLES = {
    "Sites and antennas": ("name", "end"),
    "Radio and targets": ("radio", "criteria"),
    "Feeders, branching and alignment": ("feed",),
    "Climate": ("climate", "interference"),
    "Multipath and obstruction fading": ("multipath",),
    "Diversity": ("diversity",),
    "Selective fading and co-channel operation": ("selective",),
    "Adaptive modulation": ("states",),
    "Error performance and land mobile": ("errors",),
}
_SUBJECTS = {
    "Links": ("studies.link", "models.fading", "models.rain", "project.link"),
    "Profiles and terrain": ("terrain", "studies.profile", "web.worker"),
    "Antenna heights": ("studies.heights",),
    "Diffraction": ("studies.diffraction", "models.diffraction", "models.itm"),
    "Reflections and ducts": ("studies.reflections",),
    "Terrain scatter": ("studies.terrain_scatter",),
    "Clear air and rain scatter": ("studies.p452", "models.p452", "models.rain_scatter"),
    "Networks": ("studies.network",),
    "Earth stations": ("studies.earth_station",),
    "Files": ("formats",),
}
_SHARED = "Several studies"
_MOST_CHOICES_SHOWN = 12


def column_tables() -> Iterator[str]:
    """Write a table for each group of link columns."""
    at_b = dict(zip(vars(columns_at("a")).values(), vars(columns_at("b")).values(), strict=True))
    for title, groups in _COLUMN_TITLES.items():
        yield f"\n## {title}\n\n| Column | Range | If empty | Meaning |\n|---|---|---|---|"
        for field in FIELDS.values():
            if field.group in groups and field.end != "b":
                names = f"`{field.name}`, `{at_b[field.name]}`" if field.end else f"`{field.name}`"
                meaning = f"{field.label}. {field.help}".strip()
                yield f"| {names} | {_range(field)} | {_if_empty(field)} | {meaning} |"


def _range(field: Field) -> str:
    if field.limits:
        return f"{field.limits[0]:g} to {field.limits[1]:g} {field.unit}".strip()
    if len(field.choices) > _MOST_CHOICES_SHOWN:
        return "A [region](rain-and-climate.md)"
    return ", ".join(field.choices) or "text"


def _if_empty(field: Field) -> str:
    if field.required:
        return "required"
    return default_text(field)


def note_kinds() -> dict[NoteKind, str]:
    """Find every kind of note, with the module that declares it."""
    kinds = {}
    for found in pkgutil.walk_packages(hopscope.__path__, "hopscope."):
        name = found.name.removeprefix("hopscope.")
        if found.ispkg or name.startswith(("web.page.", "web.worker.entry", "__main__")):
            continue
        module = import_module(found.name)
        source = Path(str(module.__file__)).read_text("utf-8")
        for value in vars(module).values():
            for kind in value.values() if isinstance(value, dict) else [value]:
                if isinstance(kind, NoteKind) and f'"{kind.code}"' in source:
                    kinds[kind] = name
    return kinds


def note_tables() -> Iterator[str]:
    """Write a table of the notes of each subject."""
    by_subject: dict[str, list[NoteKind]] = {title: [] for title in (_SHARED, *_SUBJECTS)}
    for kind, module in note_kinds().items():
        titles = (title for title, folders in _SUBJECTS.items() for name in folders if module.startswith(f"{name}."))
        by_subject[next(titles, _SHARED)].append(kind)
    for title, kinds in by_subject.items():
        yield f"\n## {title}\n\n| Code | Level | Text |\n|---|---|---|"
        for kind in sorted(kinds, key=lambda kind: kind.code):
            meaning = f" ({kind.meaning})" if kind.meaning else ""
            yield f"| `{kind.code}` | {kind.level} | {_sample_text(kind)}{meaning} |"


def _sample_text(kind: NoteKind) -> str:
    pieces = []
    for words, name, _, unit, place in template_fields(kind.template):
        pieces.append(words.replace("|", "\\|"))
        if name:
            value = f"*{name.replace('_', ' ')}*"
            pieces.append({"after": f"{value} {unit}".strip(), "before": f"{unit} {value}"}.get(place, value))
    return "".join(pieces).replace("**", "* *")


PAGES: dict[str, Callable[[], Iterator[str]]] = {"columns.md": column_tables, "notes.md": note_tables}


def page_text(name: str) -> str:
    """Give a page's own introduction, followed by its tables as the code has them now."""
    introduction = (DOCS / name).read_text("utf-8").partition(MARK)[0]
    return introduction + MARK + "\n".join(PAGES[name]()) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(page_text(page), "utf-8")
