"""A whole report as an HTML, PDF or XLSX file, all from the same blocks."""

from collections.abc import Callable, Sequence
from importlib import resources

from hopscope.reports.core.blocks import Block, Section
from hopscope.reports.core.canvas import drawing_as
from hopscope.reports.core.markup import Html, tag
from hopscope.reports.writers.html import to_html

SUFFIXES = (".html", ".htm", ".pdf", ".xlsx")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def file_bytes(suffix: str, build: Callable[[], Sequence[Block]]) -> bytes:
    """Build a report's blocks, with charts in the form that this kind of file takes, and write the file."""
    if suffix == ".pdf":
        from hopscope.reports.writers.pdf import pdf_bytes as write
    elif suffix == ".xlsx":
        from hopscope.reports.writers.xlsx import workbook_bytes as write
    else:
        with drawing_as("svg"):
            return html_file(build()).encode()
    with drawing_as("png"):
        return write(build())


def html_file(blocks: Sequence[Block]) -> str:
    """Write blocks as an HTML file that needs nothing else. Those before the first section are its header."""
    first = next(
        (i for i, block in enumerate(blocks) if isinstance(block, Section)),
        len(blocks),
    )
    start, end = html_frame(blocks[:first])
    return start + to_html(blocks[first:]) + end


def html_frame(front: Sequence[Block]) -> tuple[str, str]:
    """Write what stands before and after the sections of an HTML file."""
    styles = "".join((resources.files(__package__) / name).read_text("utf-8") for name in ("results.css", "report.css"))
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", "Hopscope report"),
        tag("style", Html(styles)),
    )
    return f'<!doctype html>\n<html lang="en">{head}<body>{tag("header", to_html(front))}', "</body></html>"
