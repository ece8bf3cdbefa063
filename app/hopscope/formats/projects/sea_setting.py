"""The user's declarations about the sea, as texts. No numpy: the page imports this.

The same two keys serve in a project's settings and in the `answers` of `open_terrain`.
"""

from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from hopscope.errors import InputError

SETTING = "sea"
"""Their key in a project's settings."""
KEYS = ("missing_is_sea", "below_zero")


class Declared(TypedDict):
    """The declarations, as arguments of `Terrain`."""

    missing_is_sea: bool
    below_zero: Literal["sea", "land"] | None


def sea_texts(missing_is_sea: bool, below_zero: str | None) -> dict[str, str]:
    """Write what is declared as texts, and leave out what is not."""
    texts = {"missing_is_sea": "yes"} if missing_is_sea else {}
    return texts | {"below_zero": below_zero} if below_zero else texts


def saved_sea(settings: Mapping[str, Any]) -> dict[str, str]:
    """Pick the texts out of a project's settings."""
    saved = settings.get(SETTING)
    return {key: str(saved[key]) for key in KEYS if saved.get(key)} if isinstance(saved, dict) else {}


def declared(texts: Mapping[str, str]) -> Declared:
    """Read the texts, or raise `InputError`."""
    missing: str = texts.get("missing_is_sea", "no")
    below: Any = texts.get("below_zero")
    if missing not in ("yes", "no"):
        raise InputError(f"missing_is_sea is '{missing}'; write yes or no")
    if below not in (None, "sea", "land"):
        raise InputError(f"below_zero is '{below}'; write sea or land")
    return Declared(missing_is_sea=missing == "yes", below_zero=below)
