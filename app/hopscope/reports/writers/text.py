"""Blocks as lines of text, for a terminal."""

from collections.abc import Iterable, Sequence

from hopscope.reports.core.blocks import Block, Heading, NoteList, Paragraph, Table, Text, Tiles, in_sequence, plain


def text_lines(blocks: Iterable[Block]) -> list[str]:
    """Write blocks as lines, with tables in aligned columns. Pictures are left out."""
    lines: list[str] = []
    for block in in_sequence(blocks):
        match block:
            case Heading():
                lines.append(_one_line(block.content, in_title=block.level == 2))
            case Paragraph():
                lines.append(_one_line(block.content))
            case NoteList():
                lines += map(_one_line, block.items)
            case Tiles():
                lines += _aligned([[label, (value, " ", unit)] for label, value, unit in block.items], 1)
            case Table():
                lines += _aligned([block.header, *block.rows] if block.header else block.rows, block.text_columns)
    return lines


def _one_line(text: Text, in_title: bool = False) -> str:
    return " ".join(plain(text, in_title).split())


def _aligned(rows: Sequence[Sequence[Text]], text_columns: int) -> list[str]:
    texts = [[_one_line(cell) for cell in row] for row in rows]
    widths = [max(len(row[i]) for row in texts if i < len(row)) for i in range(max(map(len, texts)))]
    lines = []
    for row in texts:
        padded = (text.ljust(widths[i]) if i < text_columns else text.rjust(widths[i]) for i, text in enumerate(row))
        lines.append("  ".join(padded).rstrip())
    return [*lines, ""]
