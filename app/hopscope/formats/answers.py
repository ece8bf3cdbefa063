"""The user's answers to the `Question`s that readers raise, by key."""

from collections.abc import Mapping
from pathlib import Path

Answers = Mapping[str, str]


def answers_for(path: Path, answers: Answers) -> dict[str, str]:
    """Pick out the answers that apply to a file. `FILE:key` is for one file, and a bare key is for all."""
    prefix = f"{path.name}:"
    own = {key.removeprefix(prefix): text for key, text in answers.items() if key.startswith(prefix)}
    return {key: text for key, text in answers.items() if not key.startswith(prefix)} | own
