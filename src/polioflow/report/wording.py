"""Numbers as the report writes them."""

import math

NOTHING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """To `digits` significant figures, but never rounded above the units: 0.0123, 20.4, 4,078."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if abs(value) < 1e-4:
        text = f"{value + 0.0:.{digits}g}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        text = f"{value:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    return text.replace("-", "−")


def amount(value: float | None) -> str:
    """A number of people, to a tenth of a person at most: 0, <0.1, 20.4, 4,078."""
    if value is None or not math.isfinite(value):
        return NOTHING
    return "<0.1" if 0 < value < 0.05 else number(round(value, 1 if abs(value) < 100 else 0))


def large(value: float) -> str:
    """For prose: 4,078, or 2.41 million."""
    return f"{number(value / 1e6)} million" if abs(value) >= 1e6 else amount(value)


def compact(value: float) -> str:
    """For axes: 0.5, 2,000, 20k, 2.4M."""
    for size, unit, least in ((1e9, "bn", 1e9), (1e6, "M", 1e6), (1e3, "k", 1e4)):
        if abs(value) >= least:
            return f"{number(value / size, 4)}{unit}"
    return number(value, 4)


def percent(share: float | None) -> str:
    """Never 0% or 100% unless it is exactly so."""
    if share is None or not math.isfinite(share):
        return NOTHING
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1:
        return ">99.9%"
    return f"{number(round(100 * share, 0 if 0.095 <= abs(share) < 0.99 else 1))}%"


def ratio(value: float | None) -> str:
    return NOTHING if value is None or not math.isfinite(value) else f"{value:,.2f}"


def with_interval(middle: float, low: float, high: float) -> str:
    """`20.4 (12–31)`, or the value alone where the interval has no width."""
    if low == high:
        return amount(middle)
    return f"{amount(middle)} ({amount(low)}{' to ' if low < 0 else '–'}{amount(high)})"


def year_span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"
