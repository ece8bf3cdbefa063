"""Numbers as people read them. No numpy: the page imports this."""


def number(value: float | None, decimals: int = 2) -> str:
    if value is None:
        return "–"
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def availability(pct: float) -> str:
    """Rounded down, so that it never looks better than it is."""
    return f"{int(pct * 1e5 + 1e-6) / 1e5:.5f}"


def outage(pct: float) -> str:
    return "< 0.000001" if 0 < pct < 1e-6 else f"{pct:.6f}"


def duration(pct_of_year: float) -> str:
    seconds = pct_of_year / 100 * 365.25 * 86400
    for unit, size_s in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size_s:
            return f"{seconds / size_s:.1f} {unit}"
    return f"{seconds:.1f} s"
