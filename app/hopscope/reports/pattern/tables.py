"""An antenna pattern in words and figures."""

from hopscope.reports.core.markup import Html, join, notes, tag, tiles
from hopscope.reports.core.numbers import number
from hopscope.studies.pattern import PatternView


def pattern_line(view: PatternView) -> str:
    count = len(view.pattern.choices) if view.pattern else 0
    width_deg = view.horizontal.beamwidth_deg
    facts = [
        view.peak_dbi is not None and f"{number(view.peak_dbi, 1)} dBi",
        f"{width_deg:.3g}° wide" if width_deg < 360 else "All round",
        count and f"{count} patterns",
    ]
    return ", ".join(fact for fact in facts if isinstance(fact, str))


def pattern_summary(view: PatternView) -> Html:
    plain = view.to_json()
    figures = [
        ("Peak gain", plain["peak_dbi"], "dBi", 1),
        ("Frequency", plain["frequency_mhz"], "MHz", 0),
        ("Horizontal beam", plain["horizontal_beamwidth_deg"], "°", 1),
        ("Vertical beam", plain["vertical_beamwidth_deg"], "°", 1),
        ("Front to back", plain["front_to_back_db"], "dB", 1),
    ]
    shown = tiles((label, number(value, digits), unit) for label, value, unit, digits in figures if value is not None)
    titles = plain["choices"]
    choices = titles and tag(
        "p",
        f"It holds {', '.join(titles[:40])}{' and more' * (len(titles) > 40)}. A link takes the nearest in "
        f"polarization and frequency, or the one that it names, as in {view.name}#{titles[-1]}.",
        class_="muted",
    )
    return join([shown, notes(f"{note[0].upper()}{note[1:]}." for note in plain["warnings"]), choices or None])
