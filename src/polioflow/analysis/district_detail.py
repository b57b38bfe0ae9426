"""Each district's infections, cases and susceptibility in the analysis window."""

import pandas as pd

from polioflow.analysis.findings import Window
from polioflow.analysis.grids import Course, Yearly
from polioflow.analysis.intervals import mean_and_range
from polioflow.analysis.results import Results


def district_detail(results: Results, scenario: str, window: Window) -> pd.DataFrame:
    """Indexed by district, from most infections to fewest. Counts are the whole window's."""
    runs, course = Yearly(results, scenario), Course.of_districts(results, scenario)
    rows = course.since(window.start)
    detail = pd.DataFrame(index=runs.districts.rename("district"))
    detail["province"] = results.districts["province"]
    detail["population"] = course.mean_over(course.population, rows)
    for name in ("infections", "cases"):
        _, low, high = mean_and_range(runs.total(name, window.years))
        # The expectation is the same mean without the noise of the draw.
        mean = runs.total("expected_cases" if name == "cases" else name, window.years).mean(axis=0)
        detail[name], detail[f"{name}_low"], detail[f"{name}_high"] = mean, low, high
    detail["imported"] = runs.total("imported", window.years).mean(axis=0)
    detail["susceptible_share"] = course.mean_over(course.susceptible_share, rows)
    detail["r_eff"] = course.mean_over(course["r_eff"], rows)
    detail["share_of_days_r_above_1"] = course.mean_over((course["r_eff"] > 1).astype(float), rows)
    detail["peak_date"] = course.dates[rows][course["I"][:, rows].argmax(axis=1)]
    return detail.sort_values("infections", ascending=False, kind="stable")
