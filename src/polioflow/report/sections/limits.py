"""What a reader should not take from this study. Each limit is stated only where it applies."""

from collections.abc import Iterator

from polioflow.ingest.prose import counted
from polioflow.report.context import Context
from polioflow.report.document import Block, Bullets, Paragraph
from polioflow.report.sections.reported import coverage
from polioflow.report.wording import amount, percent

FEW_RUNS = 20
# From this many imported infections for each local one, importation is what keeps the virus going.
_IMPORT_DRIVEN = 0.1


def body(context: Context) -> Iterator[Block]:
    yield Bullets([*_of_evidence(context), *_of_runs(context), *_of_model(context)])


def _of_evidence(context: Context) -> Iterator[Paragraph]:
    if not context.results.fitted_parameters:
        unchecked = "" if context.findings.comparison else ", or compared with reported cases"
        yield Paragraph(
            f"No setting was fitted to data here{unchecked}. The results show what follows from "
            "the assumptions, and are not a forecast.",
            "The parameters are assumed.",
        )
    if (covered := coverage(context)) and covered.outside:
        yield Paragraph(
            f"The model says nothing of the places that reported "
            f"{percent(covered.outside / covered.cases)} of the cases compared.",
            "Some places are left out.",
        )
    if context.findings.comparison:
        yield Paragraph(
            "Most infections cause no paralysis, and not every case is found. A district that "
            "reports none may still have the virus.",
            "Cases are a thin sample of infections.",
        )


def _of_runs(context: Context) -> Iterator[Paragraph]:
    run = context.results.scenarios[context.lead]
    if run["engine"] == "mean_field":
        yield Paragraph(
            "These are expected values, in which a fraction of an infection can carry the virus "
            "on. In a real population it could die out.",
            "Chance is left out.",
        )
    elif run["replicates"] < FEW_RUNS:
        yield Paragraph(
            f"With {counted(run['replicates'], 'run')}, intervals are rough and tend to be too "
            "narrow.",
            "There are few runs.",
        )
    if run["replicates"] > 1:
        fitted = context.results.fitted_parameters
        yield Paragraph(
            "They leave out doubt about the model's structure and about "
            f"{'the settings that were not fitted' if fitted else 'its settings'}.",
            f"Intervals show chance{' and doubt in the fit' if fitted else ' only'}.",
        )
    if run["every_days"] > 1:
        yield Paragraph(
            f"Results were stored every {run['every_days']} days, so dates and peaks are no finer "
            "than that. Yearly counts are exact.",
            "Time is coarse.",
        )


def _of_model(context: Context) -> Iterator[Paragraph]:
    findings, settings = context.findings, context.results.settings(context.lead)
    if imported := findings.imported.mean:
        local = findings.infections.mean
        text = f"There are {amount(local / imported)} local infections for each imported one."
        if imported > _IMPORT_DRIVEN * local:
            text += " With so few, the results rest largely on that importation."
        yield Paragraph(
            f"{text} While importation lasts, the model cannot show lasting elimination.",
            "The virus is brought in from outside.",
        )
    structured = settings.mixing.age_bands or settings.mixing.groups
    yield Paragraph(
        f"Within a district{', apart from its age bands or groups,' if structured else ''} "
        "everyone is as likely to meet anyone. Clusters of susceptible people can keep up "
        "transmission that the average would stop.",
        "People mix evenly.",
    )
    vaccination = settings.vaccination
    if vaccination.campaigns or vaccination.routine.ages_days:
        lasting = "" if vaccination.waning_years else " Protection never wanes."
        yield Paragraph(
            f"There is one serotype, and vaccine virus neither spreads nor reverts.{lasting}",
            "Vaccination is simplified.",
        )
