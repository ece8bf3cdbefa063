"""Finding which field a header names, and in which unit."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from hopscope.formats.tables.quantities import converter, is_unit, squeeze
from hopscope.project.field import Field

_ENDS = dict.fromkeys(("a", "1", "s1", "left", "local", "near", "а"), "a") | dict.fromkeys(
    ("b", "2", "s2", "right", "remote", "far", "z", "б"), "b"
)
# Beside a power or a frequency these mean something else: `RX power`, `Start frequency`.
_LOOSE_ENDS = dict.fromkeys(("tx", "transmitter", "from", "start", "source", "src", "origin", "von", "ne"), "a") | (
    dict.fromkeys(("rx", "receiver", "to", "end", "target", "destination", "dest", "dst", "nach", "fe"), "b")
)
_FILLERS = {"site", "end", "station", "node", "point", "tr", "main", "in", "of", "at", "the", "link"}
_PHRASES = (
    (r"\bwgs ?(?:19)?84\b|\bnad ?83\b|\betrs ?89\b|\butm (?:zone )?\d\d? ?[a-z]\b", ""),
    (r"\bm(agl|amsl|asl)\b", r"m \1"),
    (r"\babove ground(?: level)?\b|\ba g l\b|\b(?:u|uber|ueber) grund\b", "agl"),
    (r"\babove (?:mean )?sea(?: level)?\b|\b(?:asl|msl|a m s l|a s l)\b", "amsl"),
    (r"\bdd (?:d+|mm ss(?: s+)?)\b", "dd"),
    (r"\bant\b", "antenna"),
    (r"\bd(?:e l|e la|ell|[eiao])? (?=antenn?[ae]|emission)", ""),
)
_MOST_WORDS = 10


class Match(NamedTuple):
    """The field and unit that a header names. `ended` says that the header also names an end."""

    name: str
    unit: str
    stem: str
    """The alias that matched; empty for the field's own name."""
    ended: bool = False


class Vocabulary:
    """An index of fields by alias. A field may be listed twice: with an end, and without."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields: dict[str, Field] = {}
        self._stems: dict[tuple[str, str | None], list[Field]] = {}
        for field in fields:
            self.fields.setdefault(field.name, field)
            for alias in field.aliases:
                self._stems.setdefault((alias, field.end), []).append(field)
        self._names = {squeeze(name): name for name in reversed(self.fields)}
        self._match = lru_cache(maxsize=4096)(self._find)

    def match(self, header: list[str]) -> list[Match | None]:
        """Find the field that each cell of a header names, or None."""
        words = [header_words(text) for text in header]
        matches = [self._match(item) for item in words]
        if any("0" in item for item in words):  # the ends may be numbered 0 and 1
            renamed = [tuple({"0": "a", "1": "b"}.get(word, word) for word in item) for item in words]
            if any(
                not old and "0" in item and self._match(new)
                for old, item, new in zip(matches, words, renamed, strict=True)
            ):
                return [
                    old if old and not old.stem else self._match(new) for old, new in zip(matches, renamed, strict=True)
                ]
        return matches

    def _find(self, words: tuple[str, ...]) -> Match | None:
        if name := self._names.get("".join(words)):
            return Match(name, "", "")
        for bare in (False, True):
            for rest, end, loose in _without_end(words):
                kept = (
                    tuple(word for word in rest if word not in _FILLERS or (word == "end" and not end))
                    if bare
                    else rest
                )
                for stem, unit in _without_unit(kept) if kept or not bare else ():
                    for field in self._stems.get((stem, end), ()):
                        if converter(field, unit) and not (loose and field.unit in ("MHz", "dBm")):
                            return Match(field.name, unit, stem or "end", end is not None)
        return None


@lru_cache(maxsize=64)
def vocabulary_of(fields: tuple[Field, ...]) -> Vocabulary:
    """Give the vocabulary of these fields, which is built only once."""
    return Vocabulary(fields)


@lru_cache(maxsize=4096)
def header_words(text: str) -> tuple[str, ...]:
    """Split a header into lower-case words, without accents or punctuation."""
    if len(text) > 100 or not any(map(str.isalpha, text)):
        return ()
    text = re.sub(r"[(\[]\s*['′]\s*[)\]]", " ft", text.replace("º", "°").replace("Δ", "delta ").replace("ß", "ss"))
    text = re.sub(r'[(\[]\s*["″]\s*[)\]]', " inch", text)
    text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[a-z])(?=[A]\b)", " ", text).lower()
    text = re.sub(r"[\W_]+", " ", text)
    for phrase, word in _PHRASES:
        text = re.sub(phrase, word, text)
    # A unit given twice, as in `height_m (m)`, must not become millimetres.
    words = tuple(re.findall(r"\bs[12]\b|\d+|[^\W\d]+", re.sub(r"\b([a-z]+) \1\b", r"\1", text)))
    return words if len(words) <= _MOST_WORDS else ()


def _without_end(words: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str | None, bool]]:
    """Give the words as they are, and then without each word that may name an end."""
    if words:
        yield words, None, False
    for marks in (_ENDS, _LOOSE_ENDS):
        for i in reversed(range(len(words))):
            if words[i] in marks:
                yield words[:i] + words[i + 1 :], marks[words[i]], marks is _LOOSE_ENDS
    for i, word in enumerate(words):  # written as one word: `lata`, `txlat`
        if len(word) > 3 and word[-1] in "ab":
            yield (*words[:i], word[:-1], *words[i + 1 :]), word[-1], False
        if len(word) > 3 and word[:2] in ("tx", "rx"):
            yield (*words[:i], word[2:], *words[i + 1 :]), _LOOSE_ENDS[word[:2]], True


def _without_unit(words: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    yield "".join(words), ""
    for cut in range(len(words) - 1, max(len(words) - 5, 0), -1):
        yield "".join(words[:cut]), "".join(words[cut:])
    for i in range(1, len(words) - 1):  # `Height (m AGL)`
        if is_unit(words[i]):
            yield "".join(words[:i] + words[i + 1 :]), words[i]
    if words:  # in capitals or lower case throughout: `FREQGHZ`
        for size in (2, 3):
            if is_unit(unit := words[-1][-size:]) and len(words[-1]) > size + 2:
                yield "".join(words)[:-size], unit
