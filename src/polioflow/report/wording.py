"""Numbers and dates as the report writes them."""

import calendar
import datetime as dt
import math
from collections.abc import Sequence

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


def large(value: float, digits: int = 3) -> str:
    """For prose: 4,078, or 2.41 million."""
    return f"{number(value / 1e6, digits)} million" if abs(value) >= 1e6 else amount(value)


def compact(value: float) -> str:
    """For axes: 0.5, 20k, 2.4M."""
    for size, unit in ((1e9, "bn"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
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


def fine_percent(share: float) -> str:
    """For shares whose small changes matter: 10.4%."""
    return f"{share:.1%}"


def ratio(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return NOTHING
    return "<0.01" if 0 < value < 0.005 else f"{value:,.2f}"


def with_interval(middle: float, low: float, high: float) -> str:
    """`20.4 (12–31)`, or the value alone where the interval has no width."""
    if low == high:
        return amount(middle)
    return f"{amount(middle)} ({amount(low)}{' to ' if low < 0 else '–'}{amount(high)})"


def year_span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def years_in_words(years: Sequence[int]) -> str:
    """`2018, 2020–2024`, from years in order."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(map(year_span, firsts, lasts))


def long_date(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def period(first: dt.date, last: dt.date) -> str:
    """`in 2016–2025`, or from date to date if those are not whole years."""
    if (first.month, first.day, last.month, last.day) == (1, 1, 12, 31):
        return f"in {year_span(first.year, last.year)}"
    return f"from {long_date(first)} to {long_date(last)}"


def day_of_year(day: float) -> str:
    """`2 September` for day 245 of a common year."""
    date = dt.date(2001, 1, 1) + dt.timedelta(round(day) - 1)
    return f"{date.day} {date:%B}"


def month_span(months: Sequence[int]) -> str:
    return f"{calendar.month_name[months[0]]}–{calendar.month_name[months[-1]]}"
