"""The districts, and the parameters of the model."""

from collections.abc import Iterator

from polioflow.ingest.prose import counted
from polioflow.report.context import Context
from polioflow.report.document import Block, Export, Paragraph, Table
from polioflow.report.sections.parameters import parameter_table
from polioflow.report.sections.phrases import in_lead_scenario
from polioflow.report.wording import large, percent

_ENGINES = {
    "agents": "with one agent for each person",
    "cohorts": "as random counts of people",
    "mean_field": "as expected values, without chance",
}
_SHARES = {
    "ri_coverage": "Routine coverage",
    "sia_coverage": "Campaign coverage",
    "ipv_coverage": "IPV coverage",
    "unreachable": "Unreachable",
    "initial_immunity": "Immune at start",
}


def body(context: Context) -> Iterator[Block]:
    yield Paragraph(_overview(context))
    districts = context.results.districts.reset_index()
    if len(districts) > 1:
        yield _district_table(context)
        yield Export("districts", districts)
    fitted = (
        " Fitted values are medians of the posterior." if context.results.fitted_parameters else ""
    )
    yield Table(parameter_table(context), f"Parameters{in_lead_scenario(context)}.{fitted}")


def _overview(context: Context) -> str:
    districts, findings = context.results.districts, context.findings
    run = context.results.scenarios[context.lead]
    places = counted(len(districts), "district") if len(districts) > 1 else districts.index[0]
    if (provinces := districts["province"].nunique()) > 1:
        places += f" of {provinces} provinces"
    first, last = large(findings.first_population, 4), large(findings.last_population, 4)
    change = f", who number {last} by the end" if first != last else ""
    text = (
        f"The model follows {first} people in {places}{change}. Each is susceptible (S), exposed, "
        f"infectious (I), immune or vaccinated. It was computed {_ENGINES[run['engine']]}, in "
        f"{counted(run['replicates'], 'run')}."
    )
    if lead := in_lead_scenario(context):
        text += f" Results are those{lead} unless another is named."
    return text


def _district_table(context: Context) -> Table:
    districts = context.results.districts.reset_index()
    settings = context.results.settings(context.lead)
    headings = {"district": "District", "province": "Province", "population": "Population"}
    headings |= {column: name for column, name in _SHARES.items() if column in districts}
    if districts["province"].nunique() == 1:
        del headings["province"]
    if settings.start.state != "table":
        headings.pop("initial_immunity", None)
    caption = "The districts, as in the district table."
    if set(headings) & set(_SHARES):
        caption += " A value among the parameters outranks these."
    ordered = districts.sort_values(["province", "district"])[list(headings)]
    formats = dict.fromkeys(_SHARES.values(), percent)
    return Table(ordered.rename(columns=headings), caption, formats, most_rows=15)
