"""Hospital load against capacity, and the latest day to act."""

from collections.abc import Iterator

import pandas as pd

from polioflow.analysis.results import CARE, CARE_ALERTS
from polioflow.report.context import Context
from polioflow.report.document import Block, Bullets, Export, Paragraph, Picture, Table
from polioflow.report.figures.care import WARDS
from polioflow.report.sections.cells import in_prose, named, ranged
from polioflow.report.sections.phrases import spread_of_runs
from polioflow.report.wording import NOTHING, amount, long_date, number, percent
from polioflow.study.analyses import Care


def opening(context: Context) -> Iterator[Block]:
    wards = context.results.table(CARE)
    fullest = wards.loc[(wards["peak"] / wards["capacity"]).idxmax()]
    yield Paragraph(" ".join(_finding(context, fullest)), "Care.")


def body(context: Context) -> Iterator[Block]:
    wards, alerts = context.results.table(CARE), context.results.table(CARE_ALERTS)
    yield Bullets(
        [
            Paragraph(_assumptions(_care(context, name)), f"{context.title_of(name)}.")
            for name in wards["scenario"].unique()
        ]
    )
    if (every := context.results.provenance(CARE)["every_days"]) > 1:
        yield Paragraph(
            f"Runs are stored in rows of {every} days, whose cases are spread evenly over them. "
            "That flattens peaks, and dates can be out by as many days."
        )
    rows = pd.DataFrame([_ward_row(context, ward) for _, ward in wards.iterrows()])
    medians = " Dates are medians." if (wards["peak_low"] < wards["peak_high"]).any() else ""
    yield Table(rows, f"{spread_of_runs(context)}.{medians}")
    rows = pd.DataFrame([_alert_row(context, alert) for _, alert in alerts.iterrows()])
    yield Table(rows, "Days on which the load is above each alert level.")
    yield Export("care", wards)
    yield Export("care_alerts", alerts)
    yield Picture("care", "The beds needed, whether or not there are so many.")


def _care(context: Context, scenario: str) -> Care:
    return Care.model_validate(context.results.provenance(CARE)["settings"][scenario])


def _finding(context: Context, ward: pd.Series) -> Iterator[str]:
    care = _care(context, ward["scenario"])
    beds = "critical-care beds" if ward["ward"] == "critical" else "beds"
    yield (
        f"In {named(context, ward['scenario'])} the load peaks at {in_prose(ward, 'peak', beds)}, "
        f"against a capacity of {amount(ward['capacity'])}."
    )
    level = f"{percent(care.action_level)} of capacity"
    if pd.notna(ward["act_by"]):
        too_late = ward["act_by"] < pd.Timestamp(context.results.provenance(CARE)["start"])
        yield (
            f"The latest day to act is {long_date(ward['act_by'])}, {care.lead_days} days before "
            f"it reaches {level}{', and before the days analysed begin' if too_late else ''}."
        )
    elif ward["action_chance"]:
        yield f"It reaches {level} in {percent(ward['action_chance'])} of runs."
    else:
        yield f"It stays below {level}."
    if pd.notna(cautious := ward["act_by_cautious"]) and cautious != ward["act_by"]:
        yield f"To be in time in 19 runs of 20, act by {long_date(cautious)}."


def _assumptions(care: Care) -> str:
    cases = "new infections" if care.cases == "infections" else "paralytic cases"
    delay = f", {care.delay_days} days after infection," if care.delay_days else ""
    return (
        f"{percent(care.admission_share)} of {cases} are admitted{delay} for "
        f"{number(care.stay_days)} days, {percent(care.critical_share)} of those to critical care. "
        f"{percent(care.fatality_ratio)} of {cases} die, with or without a bed. The beds to plan "
        f"for are {number(care.buffer)} times the peak. Action is due {care.lead_days} days before "
        f"the load reaches {percent(care.action_level)} of capacity."
    )


def _date(date: pd.Timestamp) -> str:
    return NOTHING if pd.isna(date) else long_date(date)


def _ward_row(context: Context, ward: pd.Series) -> dict[str, str]:
    return {
        "Scenario": context.title_of(ward["scenario"]),
        "Ward": WARDS[ward["ward"]],
        "Admissions": amount(ward["admissions"]),
        "Bed-days": amount(ward["bed_days"]),
        "Deaths": amount(ward["deaths"]),
        "Capacity": amount(ward["capacity"]),
        "Peak load": ranged(ward, "peak"),
        "Plan for": ranged(ward, "need"),
        "Peak on": _date(ward["peak_date"]),
        "Act by": _date(ward["act_by"]),
    }


def _alert_row(context: Context, alert: pd.Series) -> dict[str, str]:
    row = {
        "Scenario": context.title_of(alert["scenario"]),
        "Ward": WARDS[alert["ward"]],
        "Share of capacity": percent(alert["level"]),
        "Days above": ranged(alert, "days_above"),
        "First on": _date(alert["first_date"]),
    }
    if context.results.scenarios[alert["scenario"]]["replicates"] > 1:
        row["Runs above"] = percent(alert["chance"])
    return row
