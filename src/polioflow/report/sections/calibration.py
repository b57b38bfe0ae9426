"""The fit: what was fitted, whether it converged, and what the data could not pin down."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from polioflow.analysis.results import PARAMETERS, POSTERIOR
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Export, Heading, Paragraph, Picture, Table
from polioflow.report.figures.calibration import label_of, quality_of
from polioflow.report.wording import number, percent, ratio, with_interval, years_in_words

# A fit this wide, as a share of its prior, has learned little.
_UNINFORMED_WIDTH = 0.8
_NOTABLE_STEP_ERROR = 0.1
_CASE_RATIO = "effects.reporting.district."


def opening(context: Context) -> Iterator[Block]:
    stamp, table = _fit(context)
    if not stamp["converged"]:
        remedy = (
            "Raise calibration.sampler.stages, which carries on from here."
            if "rhat" in table
            else "Narrow the priors, or fit fewer parameters."
        )
        yield Alert(
            f"{_convergence(stamp, table)} No figure in this report should be relied on. {remedy}",
            "The fit has not converged.",
        )
    if "beta" in table.index and table.loc["beta", "tied"]:
        yield Alert(
            f"Their estimates have a correlation of {ratio(table.loc['beta', 'correlation'])}: the "
            "cases fix a combination of the two, and neither alone.",
            "The data cannot tell β from γ.",
        )
    if (error := stamp["step_error"]) and abs(error["overall"]) > _NOTABLE_STEP_ERROR:
        yield Alert(
            f"{_step_error(stamp)} Lower calibration.step_days.", "The fit's step is too long."
        )
    if (quality := quality_of(context)) and quality.crps > quality.crps_of_own_spread:
        yield Alert(
            f"Its CRPS by province and year is {number(quality.crps)} cases, against "
            f"{number(quality.crps_of_own_spread)} for each province's own mean and spread.",
            "The fit loses to a simple baseline.",
        )


def body(context: Context) -> Iterator[Block]:
    stamp, table = _fit(context)
    sampled = "rhat" in table
    method = (
        "The posterior was sampled by Markov chain Monte Carlo, and each run uses one draw from it."
        if sampled
        else "They were set by maximum likelihood, and every run uses that one point. Intervals "
        "come from the curvature there, and are rough."
    )
    fitted = table["prior_median"].notna().sum()
    yield Paragraph(
        f"{counted(fitted, 'parameter')} fitted to {counted(stamp['reports'], 'reported count')} "
        f"of {years_in_words(stamp['years'])}, which hold {counted(stamp['cases'], 'case')}. "
        f"{method}"
    )
    yield Paragraph(
        _convergence(stamp, table),
        "It has converged." if stamp["converged"] else "It has not converged.",
    )
    if stamp["step_error"]:
        yield Paragraph(_step_error(stamp), "Time step.")

    yield Heading("Priors against the fit")
    yield Picture("parameters", "Medians and 90% intervals, each on the scale of its own prior.")
    yield _parameter_table(table, sampled)
    yield from _not_pinned_down(table)
    yield from _case_ratios(context)
    yield Export("parameters", table.reset_index())
    yield from _by_year_and_place(context)


def _fit(context: Context) -> tuple[dict[str, Any], pd.DataFrame]:
    results = context.results
    return results.provenance(PARAMETERS), results.table(PARAMETERS).set_index("parameter")


def _convergence(stamp: dict[str, Any], table: pd.DataFrame) -> str:
    if "rhat" not in table:
        return f"The search {'ended' if stamp['converged'] else 'did not end'} at a peak."
    return (
        f"The largest R-hat is {table['rhat'].max():.3f} (at most {stamp['most_rhat']} is asked), "
        f"and the fewest effective draws {table['effective_draws'].min():,.0f} (at least "
        f"{stamp['least_effective_draws']})."
    )


def _step_error(stamp: dict[str, Any]) -> str:
    error = stamp["step_error"]
    return (
        f"The fit used steps of {stamp['calibration']['step_days']} days. At its best point, daily "
        f"steps give cases that differ by {percent(abs(error['overall']))} in all, "
        f"{percent(abs(error['worst_span']))} in the worst period and "
        f"{percent(abs(error['worst_district']))} in the worst district."
    )


def _parameter_table(table: pd.DataFrame, sampled: bool) -> Table:
    def cells(middle: str, prefix: str = "") -> list[str | None]:
        rows = table[[middle, f"{prefix}low", f"{prefix}high"]].itertuples(index=False)
        return [
            None if pd.isna(centre) else f"{number(centre)} ({number(low)} to {number(high)})"
            for centre, low, high in rows
        ]

    columns = {
        "Parameter": [label_of(name) for name in table.index],
        "Prior": cells("prior_median", "prior_"),
        "Fit": cells("median" if sampled else "best"),
        "Width of prior left": table["width"].to_numpy(),
    }
    if sampled:
        columns["R-hat"] = table["rhat"].to_numpy()
        columns["Effective draws"] = table["effective_draws"].round().to_numpy()
    formats = {"Width of prior left": percent, "R-hat": "{:.3f}".format}
    return Table(pd.DataFrame(columns), "With 90% intervals.", formats, most_rows=40)


def _not_pinned_down(table: pd.DataFrame) -> Iterator[Block]:
    yield Heading("What the data do not pin down")
    loose = [label_of(name) for name in table.index[table["width"] > _UNINFORMED_WIDTH]]
    tied = table.loc[table["tied"], "partner"]
    pairs = sorted({" with ".join(sorted(map(label_of, pair))) for pair in tied.items()})
    if loose:
        yield Paragraph(
            f"These keep over {percent(_UNINFORMED_WIDTH)} of their prior's width, so the results "
            f"rest on the prior: {'; '.join(loose)}."
        )
    if pairs:
        yield Paragraph(
            "These trade off against each other, so the data fix only their combination: "
            f"{'; '.join(pairs)}."
        )
    if not loose and not pairs:
        yield Paragraph("The data narrow every parameter, and no two stand in for each other.")


def _case_ratios(context: Context) -> Iterator[Block]:
    ratios = context.results.table(POSTERIOR).filter(like=_CASE_RATIO).median()
    if len(ratios) < 2:
        return
    highest = [
        f"{name.removeprefix(_CASE_RATIO)} (×{number(value, 2)})"
        for name, value in ratios.nlargest(3).items()
    ]
    yield Paragraph(
        f"Each district has a fitted factor on its cases, from ×{number(ratios.min(), 2)} to "
        f"×{number(ratios.max(), 2)}; the highest are {listed(highest)}. It stands for risk that "
        "the transmission model does not explain. It changes cases but not infections, so where it "
        "is high the model understates the infections.",
        "Unexplained risk.",
    )


def _by_year_and_place(context: Context) -> Iterator[Block]:
    if not (quality := quality_of(context)):
        return
    table = quality.table
    yield Heading("Fit by year and place")
    yield Paragraph(
        f"The runs' 90% intervals hold {table['holds'].sum()} of the "
        f"{counted(len(table), 'province-year')}. Their CRPS is {number(quality.crps)} cases, "
        f"against {number(quality.crps_of_own_spread)} for each province's own mean and spread; "
        "lower is better."
    )
    yield Picture("fit", "Cases in the modelled districts: the runs' mean and 90% interval.")
    shown = pd.DataFrame(
        {
            "Province": table["province"],
            "Year": table["year"].astype(str),
            "Reported": table["reported"],
            "Model": list(map(with_interval, table["mean"], table["low"], table["high"])),
        }
    )
    if len(missed := shown[~table["holds"]]):
        yield Table(missed, "Province-years outside their interval.")
    yield Export("fit_by_province_and_year", table)
