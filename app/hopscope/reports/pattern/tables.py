"""An antenna pattern's figures, as one line and as blocks."""

from hopscope.reports.core import units
from hopscope.reports.core.blocks import Blocks, NoteList, Paragraph, Tiles
from hopscope.reports.core.numbers import number
from hopscope.studies.pattern import PatternView

_MOST_TITLES = 40


def pattern_line(view: PatternView) -> str:
    """Describe a pattern in a few words, for a list of files."""
    facts = []
    if view.peak_dbi is not None:
        facts.append(f"{number(view.peak_dbi, 1)} dBi")
    width_deg = view.horizontal.beamwidth_deg
    facts.append(f"{width_deg:.3g}° wide" if width_deg < 360 else "All round")
    if view.pattern and view.pattern.choices:
        facts.append(f"{len(view.pattern.choices)} patterns")
    return ", ".join(facts)


def pattern_summary(view: PatternView) -> Blocks:
    """Build a pattern's main figures, its notes, and the list of the patterns that its file holds."""
    pattern = view.pattern
    figures = [
        ("Peak gain", view.peak_dbi, "dBi", 1),
        ("Frequency", pattern.frequency_mhz if pattern else None, "MHz", 0),
        ("Horizontal beam", view.horizontal.beamwidth_deg, "°", 1),
        ("Vertical beam", view.vertical.beamwidth_deg if view.vertical else None, "°", 1),
        ("Front to back", view.front_to_back_db, "dB", 1),
    ]
    blocks: Blocks = [
        Tiles([(label, number(value, digits), unit) for label, value, unit, digits in figures if value is not None])
    ]
    if pattern is None:
        return blocks
    remarks = map(units.words, pattern.notes)
    blocks.append(NoteList(f"{remark[0].upper()}{remark[1:]}." for remark in remarks))
    if titles := [choice.title for choice in pattern.choices]:
        more = " and more" if len(titles) > _MOST_TITLES else ""
        words = (
            f"It holds {', '.join(titles[:_MOST_TITLES])}{more}. A link takes the nearest in "
            f"polarization and frequency, or the one that it names, as in {view.name}#{titles[-1]}."
        )
        blocks.append(Paragraph(words, muted=True))
    return blocks
