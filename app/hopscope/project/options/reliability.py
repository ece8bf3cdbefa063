"""The options of the studies that repeat a link's analysis. No numpy: the page imports this."""

from hopscope.project.field import Field

SOLVE_FIELDS = {
    "target_pct": Field(
        "target_pct",
        "Target availability",
        "%",
        (1, 99.9999999),
        help="In percent of the year. Without it, the link's own target.",
    )
}
CHAIN_FIELDS = {
    "hops": Field(
        "hops",
        "Names of the hops, with commas between",
        help="Link names in order. Without them, the links that continue this one, up to a fork.",
    )
}
