"""What a report's verdicts cover and leave out, and where the terrain and the rain come from."""

from collections.abc import Iterator

from hopscope.formats.tables.sheet import counted, listed
from hopscope.phrases import joined
from hopscope.project.options.network import NetworkOptions
from hopscope.reports.core.blocks import Badge, Table, Text
from hopscope.reports.customer.content import Report, ReportedLink, span

_CHECKED = Badge("Checked", "pass")
_PARTLY = Badge("Partly checked", "caution")
_NOT_CHECKED = Badge("Not checked", "unchecked")
_SCATTER_METHODS = {"terrain": "ITU-R F.1096.", "rain": "ITU-R P.452, where beams cross."}
_NEVER = "Transmitters outside the study, licences, equipment faults, and obstacles that the terrain data lacks."
_RAIN_RATE = "rain_rate_mm_h"
_MOST_SOURCES = 4


def scope_table(report: Report) -> Table:
    """Build the table of what was and was not checked."""
    results = [link.result for link in report.links]
    clearance = span((result.clearance_target_f1 for result in results), "F1")
    availability = span((result.availability_target_pct for result in results), "%", ".10g")
    towers = sum(end.columns.tower_m is not None for link in report.links for end in link.ends)
    ends = 2 * len(results)
    masts = "Bands, dishes and tower heights."
    if towers < ends:
        masts = f"Bands and dishes. The tower's height is not known at {ends - towers:,} of {ends:,} ends."
    rows: list[list[Text]] = [
        ["Path, signal, availability", _CHECKED, f"Against a clearance of {clearance} and {availability} of the year."],
        ["Build", _CHECKED if towers == ends else _PARTLY, masts],
        *_interference_rows(report),
        ["Anything else", _NOT_CHECKED, _NEVER],
    ]
    return Table([], rows, 3, class_="data checks", aria_label="What was checked")


def _interference_rows(report: Report) -> Iterator[list[Text]]:
    checks = [(link, link.check("interference")) for link in report.links]
    unchecked = [link for link, check in checks if check.state == "unchecked" or check.partial]
    none_checked = all(check.state == "unchecked" for _, check in checks)
    if none_checked:
        yield ["Interference in clear air", _NOT_CHECKED, "Interference is not in the verdicts."]
    elif unchecked:
        yield ["Interference in clear air", _PARTLY, f"It is not wholly known for {report.named(unchecked)}."]
    else:
        yield ["Interference in clear air", _CHECKED, "ITU-R P.452, among the links of the study."]
    for kind, method in _SCATTER_METHODS.items():
        state, words = (_NOT_CHECKED, None) if none_checked else _scatter(report, kind)
        if state is _CHECKED and unchecked:
            state = _PARTLY
        words = words or ("It is not in the verdicts." if state is _NOT_CHECKED else method)
        yield [f"Interference by {kind} scatter", state, words]


def _scatter(report: Report, kind: str) -> tuple[Badge, str | None]:
    network = report.network
    if network is None and not report.clear_air_only:
        return Badge("Not stated", "unchecked"), "Each link's interference check says what it covers."
    if network is None or not NetworkOptions(mechanisms=network.settings["mechanisms"]).includes(kind):
        return _NOT_CHECKED, None
    if not network.counts[f"{kind}_unfinished"]:
        return _CHECKED, None
    if not network.counts[f"{kind}_computed"]:
        return _NOT_CHECKED, None
    return _PARTLY, "Some pairs of antennas were not computed."


def sources_table(report: Report) -> Table:
    """Name the sources of the terrain and of the rain rates, with the credits that they ask for."""
    credited = {raster.name for raster in report.terrain.rasters if raster.credit} if report.terrain else set()
    files = [name for name in report.grouped(lambda link: link.result.terrain_files) if name not in credited]
    credit_lines = report.terrain.credits if report.terrain else []
    terrain = joined(" ", [f"{listed(files, _MOST_SOURCES)}.", *credit_lines] if files else credit_lines)
    rain = []
    for source, links in report.grouped(lambda link: [_rain_source(link)]).items():
        rates = [rate for link in links if (rate := link.result.a_to_b.figures.get(_RAIN_RATE)) is not None]
        rate = f"{span(rates, 'mm/h', '.3g')}: " if rates else ""
        whose = "" if len(links) == len(report.links) else f", for {counted(len(links), 'link')}"
        rain.append(joined("", [rate, source, whose, "."]))
    rows: list[list[Text]] = [["Terrain data", terrain], ["Rain rate", joined(" ", rain)]]
    return Table([], rows, 2, class_="data checks", aria_label="Sources")


def _rain_source(link: ReportedLink) -> str:
    if _RAIN_RATE in link.result.assumed:
        return "a placeholder, not the local rate"
    if _RAIN_RATE in link.result.sources:
        return link.result.sources[_RAIN_RATE]
    if link.columns.rain_file and _RAIN_RATE not in link.result.typed:
        return f"the statistics in {link.columns.rain_file}"
    if link.columns.rain_region and _RAIN_RATE not in link.result.typed:
        return f"rain region {link.columns.rain_region}"
    return "given by the designer"
