"""A font for ReportLab that sets every script.

ReportLab measures and wraps the text in its reading order, and then gives this font each line to draw. Plain
characters stay in DejaVu Sans. Each other cluster becomes a glyph of a Type 3 font (ISO 32000-1, 9.6.5), which also
holds the cluster's text, so that a name can be searched for and copied. ReportLab's own fonts can take neither the
outlines of Noto's Chinese font nor the bold weight of the others.
"""

from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFZCompress
from reportlab.pdfbase.ttfonts import TTFont

from hopscope.reports.lettering.fonts import EM, usual_font
from hopscope.reports.lettering.shaping import Cluster, clusters, needs_shaping, runs

_CODES = range(33, 256)  # 32 would take the spacing between words
_FIRST_SHAPED_SUBSET = 1000  # DejaVu Sans fills about 25
_MOST_IN_BLOCK = 100  # of a map to Unicode


class ShapingFont(TTFont):
    """DejaVu Sans, with shaped outlines for what it cannot set."""

    def __init__(self, name: str, bold: bool) -> None:
        super().__init__(name, str(usual_font(bold)))
        self._bold = bold
        self._numbers: WeakKeyDictionary[Any, dict[Cluster, int]] = WeakKeyDictionary()

    def stringWidth(self, text: Any, size: float, encoding: str = "utf8") -> float:
        """Measure a line, in the unit of `size`."""
        if not needs_shaping(text):
            return super().stringWidth(text, size)
        plain = "".join(run.text for run in runs(text) if run.is_plain)
        return super().stringWidth(plain, size) + size / EM * _shaped_width(text, self._bold)

    def splitString(self, text: Any, doc: Any, encoding: str = "utf-8") -> list[tuple[int, bytes]]:
        """Give a line's codes from left to right, in pieces that each belong to one subset of the font."""
        if not needs_shaping(text):
            return super().splitString(text, doc)
        numbers = self._numbers.setdefault(doc, {})
        pieces: list[tuple[int, bytes]] = []
        for run in runs(text):
            if run.is_plain:
                pieces += super().splitString(run.text, doc)
                continue
            for cluster in clusters(run, self._bold):
                sheet, place = divmod(numbers.setdefault(cluster, len(numbers)), len(_CODES))
                subset = _FIRST_SHAPED_SUBSET + sheet
                before = pieces.pop()[1] if pieces and pieces[-1][0] == subset else b""
                pieces.append((subset, before + bytes([_CODES[place]])))
        return pieces

    def getSubsetInternalName(self, subset: int, doc: Any) -> str:
        """Name a subset as the pages call it."""
        if subset < _FIRST_SHAPED_SUBSET:
            return super().getSubsetInternalName(subset, doc)
        return f"{super().getSubsetInternalName(0, doc)}+{subset}"

    def addObjects(self, doc: Any) -> None:
        """Write the subsets that a document has used into it."""
        used = list(self._numbers.pop(doc, {}))
        for sheet, start in enumerate(range(0, len(used), len(_CODES))):
            name = self.getSubsetInternalName(_FIRST_SHAPED_SUBSET + sheet, doc).removeprefix("/")
            font = _type_3_font(dict(zip(_CODES, used[start:], strict=False)), doc)
            doc.idToObject["BasicFonts"].dict[name] = doc.Reference(font, name)
        super().addObjects(doc)


@lru_cache(maxsize=4096)
def _shaped_width(line: str, bold: bool) -> int:
    return sum(cluster.width for run in runs(line) if not run.is_plain for cluster in clusters(run, bold))


def _type_3_font(glyphs: dict[int, Cluster], doc: Any) -> PDFDictionary:
    drawings = {f"g{code}": doc.Reference(_stream(_drawing(cluster))) for code, cluster in glyphs.items()}
    return PDFDictionary(
        {
            "Type": PDFName("Font"),
            "Subtype": PDFName("Type3"),
            "FontBBox": PDFArray(_box(*glyphs.values())),
            "FontMatrix": PDFArray([1 / EM, 0, 0, 1 / EM, 0, 0]),
            "FirstChar": min(glyphs),
            "LastChar": max(glyphs),
            "Widths": PDFArray([cluster.width for cluster in glyphs.values()]),
            "Encoding": PDFDictionary({"Differences": PDFArray([min(glyphs), *map(PDFName, drawings)])}),
            "CharProcs": PDFDictionary(drawings),
            "Resources": PDFDictionary({}),
            "ToUnicode": doc.Reference(_stream(_unicode_map(glyphs))),
        }
    )


def _stream(text: str) -> PDFStream:
    return PDFStream(content=text, filters=[PDFZCompress])


def _box(*some: Cluster) -> list[int]:
    """Give the left, bottom, right and top of a box that holds each cluster's outline."""
    points = [point for cluster in some for step in cluster.outline for point in step.points]
    xs, ys = zip(*points or [(0, 0)], strict=True)
    return [round(min(xs)) - 1, round(min(ys)) - 1, round(max(xs)) + 1, round(max(ys)) + 1]


def _drawing(cluster: Cluster) -> str:
    lines = [f"{cluster.width} 0 {' '.join(map(str, _box(cluster)))} d1"]
    lines += ["".join(f"{x:.0f} {y:.0f} " for x, y in step.points) + step.operator for step in cluster.outline]
    return "\n".join([*lines, "f"] if cluster.outline else lines)


def _unicode_map(glyphs: dict[int, Cluster]) -> str:
    """Write the map from codes to text, as in ISO 32000-1, 9.10.3."""
    entries = [f"<{code:02x}> <{cluster.text.encode('utf-16-be').hex()}>" for code, cluster in glyphs.items()]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange\n<00> <ff>\nendcodespacerange",
    ]
    for start in range(0, len(entries), _MOST_IN_BLOCK):
        block = entries[start : start + _MOST_IN_BLOCK]
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return "\n".join([*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"])
