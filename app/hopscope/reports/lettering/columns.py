"""The rough width of text, without a font."""

import unicodedata


def columns_of(text: str) -> int:
    """Count the columns that text takes in a terminal: two for a Chinese character, and none for an accent."""
    if text.isascii():
        return len(text)
    spacing = (letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1 for letter in spacing)
