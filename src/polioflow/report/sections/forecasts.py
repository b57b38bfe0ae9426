"""Next year's risk, and how forecasts of unseen years have scored."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

from polioflow.analysis.results import FORECAST_SCORES, RISK, SURVEILLANCE
from polioflow.ingest.case_totals import yearly_totals
from polioflow.ingest.names import LEVELS
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Export, Heading, Paragraph, Picture, Table
from polioflow.report.figures.district_map import can_be_mapped
from polioflow.report.wording import amount, number, percent, with_interval, years_in_words

_MODEL = "model"
_NAMED_AT_THE_TOP = 5


def risk_opening(context: Context) -> Iterator[Block]:
    risk = context.results.table(RISK)
    if len(risk) > 1:
        top = risk.head(_NAMED_AT_THE_TOP)
        names = map("{} ({})".format, top["district"], map(percent, top["probability"]))
        text = f"The chance of at least one case is highest in {listed(list(names))}."
        if not context.results.has(FORECAST_SCORES):
            text += " This ranking has not been tested on years that the fit has not seen."
        yield Paragraph(text, f"Risk in {risk['year'].iloc[0]}.")


def risk_body(context: Context) -> Iterator[Block]:
    results = context.results
    risk, stamp = results.table(RISK), results.provenance(RISK)
    year, total = risk["year"].iloc[0], stamp["total_cases"]
    yield Paragraph(
        f"For {year}, the year after the last that was fitted, {stamp['replicates']} runs give a "
        f"median of {with_interval(total['median'], total['low'], total['high'])} cases, with its "
        f"90% interval. No report from {year} has entered them."
    )
    if not results.has(FORECAST_SCORES):
        yield Alert(
            "This fit's forecasts have not been scored on years that it has not seen. With "
            "calibration.validation in the study, the target validate does that."
        )
    if can_be_mapped(results):
        yield Picture("risk", f"The chance of at least one reported case in {year}.")
    shown = {
        "Rank": risk["rank"],
        "District": risk["district"],
        "Province": risk["province"],
        "Chance of a case": risk["probability"],
        "Cases, mean (90% interval)": list(
            map(with_interval, risk["expected_cases"], risk["cases_low"], risk["cases_high"])
        ),
    }
    caption = f"Districts by their risk in {year}."
    yield Table(pd.DataFrame(shown), caption, {"Chance of a case": percent}, most_rows=20)
    yield Export("risk", risk)


def scores_opening(context: Context) -> Iterator[Block]:
    if years := context.results.provenance(FORECAST_SCORES)["not_converged"]:
        yield Alert(
            f"The scores for {years_in_words(sorted(years))} are unreliable.",
            "Some forecasts come from fits that have not converged.",
        )
    tables, losses = _tables(context), []
    for (measure, level), table in tables.items():
        means = table.mean(axis="columns")
        best = means.idxmax() if measure == "auc" else means.idxmin()
        if means[best] != means[_MODEL]:
            what = "ranking districts (AUC" if measure == "auc" else f"{level} counts (CRPS"
            losses.append(f"at {what} {number(means[_MODEL])}; “{best}” {number(means[best])})")
    if losses:
        yield Alert(
            f"On years that the fit had not seen, a simple rule did better {listed(losses)}.",
            "Forecasts lose to a baseline.",
        )
    if record := list(_track_record(context, tables.get(("auc", "district")))):
        yield Paragraph(" ".join(record), "Forecasts of unseen years.")


def _track_record(context: Context, ranking: pd.DataFrame | None) -> Iterator[str]:
    if ranking is not None and not ranking.empty:
        means = ranking.mean(axis="columns")
        yield (
            f"The ranking of districts scored an AUC of {means[_MODEL]:.2f}, against "
            f"{means.drop(_MODEL).max():.2f} for the best simple rule and 0.5 for guessing."
        )
    scores = context.results.table(FORECAST_SCORES)
    held = scores.query("measure == 'coverage' and level == 'national' and method == @_MODEL")
    if len(held):
        yield (
            f"The 90% interval of all cases held the reported count in {held['value'].sum():.0f} "
            f"of {counted(len(held), 'year')}."
        )


def scores_body(context: Context) -> Iterator[Block]:
    scores = context.results.table(FORECAST_SCORES)
    yield Paragraph(
        "Each year was forecast from a fit to earlier years only, and is scored at the levels at "
        "which it was reported. The baselines use the same earlier years."
    )
    for (measure, level), table in _tables(context).items():
        shown = table.rename(columns=str).assign(Mean=table.mean(axis="columns"))
        if measure == "auc":
            yield Heading("Ranking of districts")
            caption = (
                "AUC: the chance that a district with a case ranked above one without. Guessing "
                "scores 0.5."
            )
            formats = dict.fromkeys(shown.columns, "{:.3f}".format)
        else:
            yield Heading(f"Counts at {level} level")
            covered = scores[(scores["measure"] == "coverage") & (scores["level"] == level)]
            shown["Within the 90% interval"] = (
                covered.groupby("method")["value"].mean().map(percent)
            )
            caption, formats = "CRPS, in cases; lower is better.", {}
        yield Table(
            shown.rename(index=str.capitalize).reset_index(names="Forecast"), caption, formats
        )
    yield _totals(context)
    yield Export("forecast_scores", scores)


def _tables(context: Context) -> dict[tuple[str, str], pd.DataFrame]:
    """Scores by method (rows, the model first) and year, for each measure and level."""
    scores = context.results.table(FORECAST_SCORES)
    groups = dict(list(scores.groupby(["measure", "level"])))
    return {
        key: groups[key]
        .pivot(index="method", columns="year", values="value")
        .reindex(groups[key]["method"].unique())
        .dropna(axis="columns")
        for key in product(("auc", "crps"), LEVELS)
        if key in groups
    }


def _totals(context: Context) -> Table:
    forecast = context.results.provenance(FORECAST_SCORES)["total_cases"]
    reported = yearly_totals(context.results.table(SURVEILLANCE))
    rows = [
        {
            "Year": year,
            "Forecast, median (90% interval)": with_interval(
                total["median"], total["low"], total["high"]
            ),
            "Reported, in all places": amount(reported.get(int(year))),
        }
        for year, total in forecast.items()
    ]
    return Table(pd.DataFrame(rows), "Cases in all the modelled districts.")
