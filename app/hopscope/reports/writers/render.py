"""A report as HTML, PDF or XLSX, all from the same markup."""

from collections.abc import Callable

from hopscope.reports.core.canvas import drawing_as
from hopscope.reports.core.markup import Html

SUFFIXES = (".html", ".htm", ".pdf", ".xlsx")


def draw_for(suffix: str, build: Callable[[], str]) -> Html:
    """Runs `build` with its charts in the form that this kind of file takes."""
    with drawing_as({".pdf": "png", ".xlsx": "png"}.get(suffix, "svg")):
        return Html(build())


def file_bytes(suffix: str, html: str) -> bytes:
    if suffix == ".pdf":
        from hopscope.reports.writers.pdf import pdf_bytes

        return pdf_bytes(html)
    if suffix == ".xlsx":
        from hopscope.reports.writers.xlsx import workbook_bytes

        return workbook_bytes(html)
    return html.encode()
