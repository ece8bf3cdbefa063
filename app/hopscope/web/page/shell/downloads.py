"""The button that downloads the link table, with the user's edits."""

from hopscope.formats.links.link_table import links_csv
from hopscope.web.page.storage.project import Project
from hopscope.web.page.widgets import dom


def offer_links(project: Project) -> None:
    """Connect the button that downloads the links as CSV."""

    def enable() -> None:
        dom.find("#save-links").disabled = not project.entries

    def save(_target: object) -> None:
        dom.download("links.csv", ["\ufeff" + links_csv([entry.row for entry in project.entries])], "text/csv")

    project.on("results", enable)
    dom.on("#save-links", "click", save)
