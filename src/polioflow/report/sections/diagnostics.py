"""Susceptibles and effective R, whether the run has settled, and its season."""

from collections.abc import Iterator

from polioflow.analysis.findings import Drift, ScenarioFindings, Season, StartUp
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.document import Alert, Block, Heading, Paragraph, Picture
from polioflow.report.sections.phrases import spread_of_runs, window_period
from polioflow.report.wording import (
    day_of_year,
    fine_percent,
    large,
    long_date,
    month_span,
    number,
    percent,
    ratio,
    year_span,
)


def opening(context: Context) -> Iterator[Block]:
    findings = context.findings
    if findings.one_epidemic:
        return
    if findings.drift and findings.drift.found:
        yield Paragraph(_drift_in_words(context, findings.drift), "The model is not steady.")
    if (start_up := findings.start_up) and start_up.year in findings.window.years:
        yield Paragraph(_start_up_in_words(context, start_up), "The start distorts the averages.")
    if (season := findings.season) and season.marked:
        yield Paragraph(
            _season_in_words(season), f"Infections peak around {day_of_year(season.peak_day)}."
        )


def body(context: Context) -> Iterator[Block]:
    findings = context.findings
    yield Paragraph(_susceptibles(context))
    yield Picture("diagnostics", _caption(context))
    yield Heading("Has the model settled?")
    yield from _settling(context)
    season = findings.season
    if season and (season.forced or not findings.one_epidemic):
        yield Heading("When do new infections peak?")
        yield Paragraph(_peak(findings, season))


def _susceptibles(context: Context) -> str:
    findings, detail = context.findings, context.district_detail
    text = (
        "The effective reproduction number, R, is how many people one infection passes to, given "
        "immunity, the season and any measures. Above 1 the virus spreads."
    )
    if findings.one_epidemic:
        return f"{text} It is {ratio(findings.first_r_eff)} on {long_date(findings.window.start)}."
    text += (
        f" Averaged over people and days {window_period(context)}, it is {ratio(findings.r_eff)}, "
        f"and {fine_percent(findings.susceptible_share)} of people are susceptible."
    )
    if len(detail) == 1:
        return text
    days = detail["share_of_days_r_above_1"].sort_values(ascending=False, kind="stable")
    if not (above := days[days > 0]).size:
        return f"{text} It never exceeds 1 in any district."
    named = listed(f"{name} ({percent(share)} of days)" for name, share in above.head(5).items())
    places = f"{len(above)} of {len(detail)} districts"
    return f"{text} It exceeds 1 at times in {places}, most often in {named}."


def _caption(context: Context) -> str:
    findings = context.findings
    text = f"The whole study over time. {spread_of_runs(context)}."
    if findings.window.start > context.results.settings(context.lead).time.start:
        text += " Grey marks the burn-in, which the averages leave out."
    if findings.one_epidemic:
        text += " Any long quiet after the epidemic is not drawn."
    if findings.season and findings.season.forced:
        text += " The shaded months in F are those of highest transmission."
    return text


def _settling(context: Context) -> Iterator[Block]:
    findings = context.findings
    if findings.one_epidemic:
        yield Paragraph(
            "No steady level is claimed. Nearly all the infections analysed fall within twelve "
            "months, so this report gives totals and not yearly averages."
        )
    elif not findings.drift:
        years = counted(len(findings.window.whole_years), "whole calendar year")
        yield Paragraph(f"That cannot be told from the {years} analysed.")
    elif findings.drift.found:
        yield Alert(_drift_in_words(context, findings.drift), "No.")
    else:
        years_analysed = findings.window.whole_years
        yield Paragraph(
            "Neither infections nor the susceptible share show a trend over "
            f"{year_span(years_analysed[0], years_analysed[-1])} that stands out from the swings "
            "between years.",
            "No drift was found.",
        )
    if findings.start_up and not findings.one_epidemic:
        yield Paragraph(_start_up_in_words(context, findings.start_up))


def _start_up_in_words(context: Context, start_up: StartUp) -> str:
    analysed = start_up.year in context.findings.window.years
    text = (
        f"The run opens with an epidemic, in the {'years analysed' if analysed else 'burn-in'}: "
        f"{large(start_up.infections)} infections in {start_up.year}, against "
        f"{large(start_up.typical_infections)} in a typical later year."
    )
    if context.results.settings(context.lead).start.state == "table":
        text += (
            " That points to too little immunity at the start, and susceptibles can take decades "
            "to build up again after it. Setting start.state to equilibrium avoids this."
        )
    return text


def _drift_in_words(context: Context, drift: Drift) -> str:
    years = context.findings.window.whole_years
    infections, share = drift.infections, drift.susceptible_share
    if infections.drifts:
        change = (
            f"rise {number(infections.factor, 2)}-fold"
            if infections.factor > 1
            else f"fall by {percent(1 - infections.factor)}"
        )
        text = (
            f"Along their trend infections {change} over the years analysed, with "
            f"{large(infections.first)} in {years[0]} and {large(infections.last)} in {years[-1]}."
        )
    else:
        text = "Infections show no clear trend over the years analysed."
    if share.drifts:
        first, last = fine_percent(share.first), fine_percent(share.last)
        text += f" The susceptible share moves from {first} to {last}."
    text += " Averages therefore depend on which years are taken."
    if _inputs_vary(context):
        text += " Some of this may be intended, since the study has inputs that go by date."
    return text


def _inputs_vary(context: Context) -> bool:
    settings = context.results.settings(context.lead)
    campaigns = settings.vaccination.campaigns
    return any(
        [
            context.results.scenarios[context.lead]["begins"],
            settings.rates,
            settings.vaccination.outreach,
            campaigns and (campaigns.calendar or campaigns.pauses or campaigns.extra),
            *(measure.start or measure.end for measure in settings.measures),
            *(getattr(effect, "year", None) for _, effect in settings.effects),
            *(".year." in path for path in context.results.fitted_parameters),
        ]
    )


def _peak(findings: ScenarioFindings, season: Season) -> str:
    if not season.marked:
        return (
            f"Infections have no marked season: the busiest months, "
            f"{month_span(season.busiest.months)}, hold {percent(season.busiest.share)} of them."
        )
    text = f"Around {day_of_year(season.peak_day)}. {_season_in_words(season)}"
    if findings.one_epidemic:
        text += " The timing of a single epidemic owes more to when it began than to the season."
    return text


def _season_in_words(season: Season) -> str:
    busiest = (
        f"{month_span(season.busiest.months)} holds {percent(season.busiest.share)} of infections"
    )
    if season.forced is None or season.forcing_peak_day is None:
        return f"{busiest}, though transmission has no season in this study."
    weeks = round((season.lag_days or 0) / 7)
    lag = f"{counted(abs(weeks), 'week')} {'after' if weeks > 0 else 'before'}" if weeks else "when"
    text = f"That is {lag} transmission peaks, on {day_of_year(season.forcing_peak_day)}. {busiest}"
    if season.forced.months == season.busiest.months:
        return f"{text}."
    return (
        f"{text}; {month_span(season.forced.months)}, when transmission is highest, holds "
        f"{percent(season.forced.share)}."
    )
