"""The report's chapters, in order. A new section is one more entry here."""

from itertools import chain

from polioflow.analysis.results import (
    CARE,
    FORECAST_SCORES,
    GROWTH,
    OUTBREAK,
    PARAMETERS,
    RISK,
    SENSITIVITY,
    STRATEGIES,
    SURVEILLANCE,
)
from polioflow.report.chapter import Chapter
from polioflow.report.figures import care as care_figure
from polioflow.report.figures import comparison as comparison_figure
from polioflow.report.figures import diagnostics as diagnostics_figure
from polioflow.report.figures import dynamics, maps
from polioflow.report.figures import growth as growth_figure
from polioflow.report.figures import outbreak as outbreak_figure
from polioflow.report.figures import scenarios as scenarios_figure
from polioflow.report.figures import sensitivity as sensitivity_figure
from polioflow.report.figures import strategies as strategies_figure
from polioflow.report.figures.calibration import fit_figures, risk_figures
from polioflow.report.sections import (
    calibration,
    care,
    comparison,
    data,
    diagnostics,
    districts,
    forecasts,
    growth,
    limits,
    outbreak,
    provenance,
    reported,
    scenarios,
    sensitivity,
    strategies,
    study,
    verdicts,
)

CHAPTERS: list[Chapter] = [
    # The study, and the model against reported cases.
    Chapter("Districts and parameters", study.body),
    Chapter("Reported cases", reported.body, needs=(SURVEILLANCE,)),
    Chapter(
        "Model against reported cases",
        comparison.body,
        comparison.opening,
        comparison_figure.figures,
        needs=(SURVEILLANCE,),
    ),
    # The fit and its forecasts.
    Chapter("The fit", calibration.body, calibration.opening, fit_figures, needs=(PARAMETERS,)),
    Chapter(
        "Next year's risk", forecasts.risk_body, forecasts.risk_opening, risk_figures, needs=(RISK,)
    ),
    Chapter(
        "Forecasts of unseen years",
        forecasts.scores_body,
        forecasts.scores_opening,
        needs=(FORECAST_SCORES,),
    ),
    # What the model does.
    Chapter(
        "Infections by district",
        districts.body,
        districts.opening,
        lambda context: chain(maps.figures(context), dynamics.figures(context)),
    ),
    Chapter(
        "Susceptibles and effective R",
        diagnostics.body,
        diagnostics.opening,
        diagnostics_figure.figures,
    ),
    Chapter(
        "Scenarios",
        scenarios.body,
        scenarios.opening,
        scenarios_figure.figures,
        unless=(STRATEGIES,),
    ),
    Chapter("Scenarios", scenarios.what_differs, needs=(STRATEGIES,)),
    # Analyses that a study asks for.
    Chapter(
        "Strategies compared",
        strategies.body,
        strategies.opening,
        strategies_figure.figures,
        needs=(STRATEGIES,),
    ),
    Chapter(
        "Outbreak measures",
        outbreak.body,
        figures=outbreak_figure.figures,
        needs=(OUTBREAK,),
    ),
    Chapter(
        "Growth and R0",
        growth.body,
        growth.opening,
        growth_figure.figures,
        needs=(GROWTH,),
    ),
    Chapter("Care load", care.body, care.opening, care_figure.figures, needs=(CARE,)),
    Chapter(
        "Sensitivity",
        sensitivity.body,
        sensitivity.opening,
        sensitivity_figure.figures,
        needs=(SENSITIVITY,),
    ),
    # Verdicts, limits, data and provenance.
    Chapter("What fits and what does not", verdicts.body, needs=(SURVEILLANCE,)),
    Chapter("Limits", limits.body),
    Chapter("Data", data.body, data.opening),
    Chapter("Provenance", provenance.body),
]
