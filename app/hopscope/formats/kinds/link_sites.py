"""Sites that link tables name."""

from pathlib import Path

from hopscope.formats.answers import Answers
from hopscope.formats.identify import text_kind
from hopscope.formats.kinds import FileKind, Reading
from hopscope.formats.links.reading import scan_link_file
from hopscope.formats.links.site_table import site_problems


def _read(path: Path, answers: Answers) -> Reading:
    found = scan_link_file(path, answers, sites_do=True)
    if found.error:
        raise found.error
    return Reading(found.sites, site_problems(found.sites), found.notes)


# Any kind that needs more than a position fits better.
KINDS = (FileKind("sites", lambda path: int(text_kind(path) == "sites"), _read),)
