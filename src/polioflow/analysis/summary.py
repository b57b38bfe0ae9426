"""The summary stage: a study's tables into summary.json."""

import numpy as np

from polioflow.analysis.diagnostics import find_drift, find_start_up, is_one_epidemic
from polioflow.analysis.findings import ScenarioFindings, Summary, Window
from polioflow.analysis.grids import Course, Yearly
from polioflow.analysis.intervals import interval
from polioflow.analysis.observed import Observed, compare, years_to_compare
from polioflow.analysis.results import SUMMARY, SURVEILLANCE, Results
from polioflow.analysis.season import find_season
from polioflow.scenario.arrays import STATE_NAMES
from polioflow.storage import write_text


def write_summary(results: Results, years: tuple[int, int] | None = None) -> None:
    write_text(summarise(results, years).model_dump_json(indent=1) + "\n", results.folder / SUMMARY)


def summarise(results: Results, years: tuple[int, int] | None = None) -> Summary:
    """`years` are the first and last to compare with reported cases."""
    observed = None
    if results.has(SURVEILLANCE):
        observed = Observed(results.table(SURVEILLANCE), results.districts)
    return Summary(
        scenarios={name: _findings(results, name, observed, years) for name in results.scenarios},
        reported=observed.by_year() if observed else [],
    )


def _findings(
    results: Results, scenario: str, observed: Observed | None, years: tuple[int, int] | None
) -> ScenarioFindings:
    settings = results.settings(scenario)
    window = Window.of(settings.time)
    runs = Yearly(results, scenario)
    course = Course.of_study(results, scenario, *STATE_NAMES, "infections", "r_eff", "multiplier")
    rows = course.since(window.start)
    infections, imported, cases, expected = (
        interval(runs.total(column, window.years).sum(axis=1))
        for column in ("infections", "imported", "cases", "expected_cases")
    )
    infectious = course["I"][:, rows]
    forced = (
        settings.seasonality.amplitude > 0 or "seasonality.amplitude" in results.fitted_parameters
    )
    return ScenarioFindings(
        window=window,
        infections=infections,
        imported=imported,
        cases=cases.model_copy(update={"mean": expected.mean}),
        first_population=course.population[:, 0].mean(),
        last_population=runs["population"][..., -1].sum(axis=1).mean(),
        peak_infectious=interval(infectious.max(axis=1)),
        peak_date=course.dates[rows][int(np.median(infectious.argmax(axis=1)))].item(),
        one_epidemic=is_one_epidemic(course, window),
        susceptible_share=course.mean_over(course.susceptible_share, rows).mean(),
        r_eff=course.mean_over(course["r_eff"], rows).mean(),
        first_r_eff=course["r_eff"][:, rows][:, 0].mean(),
        drift=find_drift(course, window),
        start_up=find_start_up(course),
        season=find_season(course, window, forced),
        comparison=compare(runs, observed, years_to_compare(window, years)) if observed else None,
    )
