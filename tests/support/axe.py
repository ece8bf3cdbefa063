"""axe-core, which audits a page's accessibility. It is fetched into the user's cache, like the runtime."""

from hopscope.cli.site.runtime import Bundle, fetch_runtime

_BUNDLE = Bundle(
    "axe",
    {"axe.min.js": "29348999450cdf2849a8e70b7912fc2da85a849da39c0d0d5394f51d4a9ed95c"},
    npm="axe-core@4.14.1",
    inside="package/",
)
_RUN = """async ([within, rules]) => {
  const options = { resultTypes: ["violations"], preload: false, ...(rules && { runOnly: rules }) };
  // axe skips hidden panes, but first spends most of its time indexing them.
  const panes = [...document.querySelectorAll("#panes > [hidden], #panes [role=tabpanel][hidden]")];
  const contents = panes.map((pane) => [...pane.childNodes]);
  panes.forEach((pane) => pane.replaceChildren());
  const { violations } = await axe.run(within, options);
  panes.forEach((pane, i) => pane.replaceChildren(...contents[i]));
  return violations.flatMap(({ id, impact, nodes }) => nodes.map((node) => [impact, id, node.html.slice(0, 160)]));
}"""


def serious_findings(page, within="html", rules=None):
    """As [impact, rule, element]."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(fetch_runtime([_BUNDLE], print)["axe/axe.min.js"].read_text("utf-8"))
    return [item for item in page.evaluate(_RUN, [within, rules]) if item[0] in ("serious", "critical")]
