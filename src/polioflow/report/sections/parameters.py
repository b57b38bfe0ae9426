"""The model's settings in words, with fitted ones marked."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator

import pandas as pd

from polioflow.analysis.results import PARAMETERS, POSTERIOR, Results
from polioflow.ingest.prose import counted, listed
from polioflow.report.context import Context
from polioflow.report.wording import day_of_year, long_date, number, percent, period
from polioflow.study.checks import value_at
from polioflow.study.model import Duration
from polioflow.study.overlays import numeric_setting
from polioflow.study.places import PlaceChoice, Spell

_FROM_TABLES = "from the input tables"


def parameter_table(context: Context) -> pd.DataFrame:
    parts = _Description(context.results, context.lead).parts()
    rows = [(part, "; ".join(clauses)) for part, clauses in parts.items() if clauses]
    return pd.DataFrame(rows, columns=["Part", "Setting"])


def differences(context: Context, scenario: str) -> str:
    """How a scenario departs from the lead one."""
    results = context.results
    before, after = (_Description(results, name).parts() for name in (context.lead, scenario))
    changes = []
    for part in before:
        new = "; ".join(clause for clause in after[part] if clause not in before[part])
        old = "; ".join(clause for clause in before[part] if clause not in after[part])
        if new or old:
            changes.append(f"{part}: {new or 'none'}" + (f" (was {old})." if old else "."))
    lead, run = results.scenarios[context.lead], results.scenarios[scenario]
    if run["engine"] != lead["engine"]:
        changes.append(f"Engine: {run['engine']} (was {lead['engine']}).")
    if not changes:
        same = run["settings"] == lead["settings"]
        changes.append("No model setting." if same else "Details of the settings under Provenance.")
    if run["begins"]:
        changes.append(f"Applies from {long_date(dt.date.fromisoformat(run['begins']))}.")
    return " ".join(changes)


def _median(results: Results, path: str) -> float:
    """From the whole chains where the fit's own table has it, so that the two tables agree."""
    if results.has(PARAMETERS) and "rhat" in (fit := results.table(PARAMETERS)):
        medians = fit.set_index("parameter")["median"]
        if path in medians:
            return float(medians[path])
    return float(results.table(POSTERIOR)[path].median())


class _Description:
    def __init__(self, results: Results, scenario: str) -> None:
        self.settings = results.settings(scenario)
        self.districts = results.districts
        # A scenario's overlay outranks the fit. It shows as a departure from the first scenario.
        first = results.settings(next(iter(results.scenarios)))
        self.medians = {
            path: _median(results, path)
            for path in results.fitted_parameters
            if value_at(self.settings, path) == value_at(first, path)
        }
        self.unmentioned = dict.fromkeys(self.medians)

    def value(self, path: str, otherwise: str = "") -> str:
        if path in self.medians:
            self.unmentioned.pop(path, None)
            return f"{number(self.medians[path])} (fitted)"
        found = value_at(self.settings, path)
        return otherwise if found is None else number(found, 4)

    def in_use(self, path: str) -> bool:
        return self.value(path) not in ("", "0")

    def parts(self) -> dict[str, list[str]]:
        """Each part of the model, with a clause for each of its settings that is in use."""
        time, disease = self.settings.time, self.settings.disease
        span = period(time.start, time.stop - dt.timedelta(1)).removeprefix("in ")
        burn_in = f", with {counted(time.burn_in_years, 'year')} of burn-in"
        parts: dict[str, Iterable[str]] = {
            "Time": [span + (burn_in if time.burn_in_years else "")],
            "R0": [self.value("disease.r0")],
            "Latent period": self._duration("disease.latent", disease.latent),
            "Infectious period": self._duration("disease.infectious", disease.infectious),
            "Season": self._season(),
            "Between districts": self._coupling(),
            "Within districts": self._mixing(),
            "Births and deaths": self._demography(),
            "Start": self._start(),
            "Routine doses": self._routine(),
            "Campaigns": self._campaigns(),
            "Vaccine": self._vaccine(),
            "Importation": self._importation(),
            "Measures": self._measures(),
            "Cases": self._cases(),
            "Effects of place and year": self._effects(),
            "Also fitted": self._other_fitted(),
        }
        return {part: list(clauses) for part, clauses in parts.items()}

    def _duration(self, path: str, duration: Duration) -> Iterator[str]:
        yield duration.distribution
        yield f"mean {self.value(f'{path}.mean')} days"
        for key, name in (("sd", "SD"), ("shape", "shape")):
            if value := self.value(f"{path}.{key}"):
                yield f"{name} {value}"

    def _season(self) -> Iterator[str]:
        if self.in_use("seasonality.amplitude"):
            peak = self.medians.get("seasonality.peak_day", self.settings.seasonality.peak_day)
            yield f"amplitude {self.value('seasonality.amplitude')}"
            yield f"peak on day {self.value('seasonality.peak_day')}, {day_of_year(peak)}"

    def _coupling(self) -> Iterator[str]:
        coupling = self.settings.coupling
        if len(self.districts) == 1:
            return
        if coupling.matrix:
            yield f"weights from {coupling.matrix.path}"
        elif self.in_use("coupling.k"):
            yield f"{coupling.model}, k {self.value('coupling.k')} scaled by {coupling.scaling}"
            if coupling.model == "gravity":
                yield f"population power {self.value('coupling.b')}"
                yield f"distance power {self.value('coupling.c')}"
        else:
            yield "no transmission"
            return
        yield f"direction {coupling.direction}"

    def _mixing(self) -> Iterator[str]:
        if bands := self.settings.mixing.age_bands:
            yield f"age bands that change at {listed(map(number, bands.edges_years))} years"
        if groups := self.settings.mixing.groups:
            sizes = " : ".join(map(number, groups.sizes))
            yield f"{listed(groups.names)}, in the proportions {sizes}"

    def _demography(self) -> Iterator[str]:
        for rate, noun in (("birth_rate", "births"), ("death_rate", "deaths")):
            if value := self.value(f"demography.{rate}"):
                yield f"{value} {noun} per 1,000 a year"
            elif self.settings.rates or rate in self.districts:
                yield f"{noun} {_FROM_TABLES}"
            else:
                yield f"no {noun}"

    def _start(self) -> Iterator[str]:
        if self.settings.demography.population:
            yield f"scaled to {self.value('demography.population')} people"
        if self.settings.start.state == "equilibrium":
            yield "at the equilibrium of the first year's conditions"
        elif immunity := self.value("start.immunity"):
            yield f"immune share {immunity}"
        else:
            yield (
                f"immunity {_FROM_TABLES}"
                if "initial_immunity" in self.districts
                else "no one immune"
            )
        each = " in each district" if len(self.districts) > 1 else ""
        for key, state in (("infections", "infectious"), ("exposed", "exposed")):
            if value := self.value(f"start.{key}"):
                yield f"{value} {state}{each}"
            elif f"initial_{key}" in self.districts:
                yield f"{number(self.districts[f'initial_{key}'].sum())} {state} in all"

    def _routine(self) -> Iterator[str]:
        for key, vaccine in (("routine", "oral"), ("ipv", "inactivated")):
            if ages := getattr(self.settings.vaccination, key).ages_days:
                coverage = self.value(f"vaccination.{key}.coverage", _FROM_TABLES)
                yield f"{vaccine} vaccine at {listed(ages)} days of age, coverage {coverage}"

    def _campaigns(self) -> Iterator[str]:
        if not (campaigns := self.settings.vaccination.campaigns):
            return
        path = "vaccination.campaigns"
        if campaigns.every_days:
            yield f"every {self.value(f'{path}.every_days')} days"
        if campaigns.calendar:
            yield f"rounds from {campaigns.calendar.path}"
        for extra in campaigns.extra:
            rounds = f"{number(extra.per_year)} more rounds a year"
            if extra.concentrate:
                rounds = f"the doses of {rounds} everywhere, given"
            yield rounds + _spell(extra)
        yield f"ages {self.value(f'{path}.age_from_years')} to {self.value(f'{path}.age_to_years')}"
        yield f"coverage {self.value(f'{path}.coverage', _FROM_TABLES)}"
        yield from (f"paused{_spell(pause)}" for pause in campaigns.pauses)

    def _vaccine(self) -> Iterator[str]:
        vaccination = self.settings.vaccination
        if not (vaccination.campaigns or vaccination.routine.ages_days):
            return
        yield f"an oral dose takes with chance {self.value('vaccination.take')}"
        effectiveness = self.value("vaccination.effectiveness")
        yield f"effectiveness {effectiveness}" if effectiveness else "full protection"
        if waning := self.value("vaccination.waning_years"):
            yield f"wanes after {waning} years on average"
        tabled = _FROM_TABLES if "unreachable" in self.districts else "0"
        yield f"unreachable share {self.value('vaccination.unreachable', tabled)}"
        for step in vaccination.outreach:
            when = f"from {long_date(step.date)}{_places(step.places)}"
            yield f"{percent(step.share)} of the unreachable reached {when}"

    def _importation(self) -> Iterator[str]:
        if not self.in_use("importation.infections"):
            return
        count, people = self.value("importation.infections"), self.value("importation.per_people")
        unit = f"per {people} people" if people else "in each importing district"
        yield (
            f"{count} infection{'' if count == '1' else 's'} every "
            f"{self.value('importation.every_days')} days {unit}"
            f"{_places(self.settings.importation.places)}"
        )

    def _measures(self) -> Iterator[str]:
        for measure in self.settings.measures:
            yield f"transmission × {number(measure.multiplier)}{_spell(measure)}"

    def _cases(self) -> Iterator[str]:
        yield f"one for every {self.value('reporting.infections_per_case')} local infections"
        if self.in_use("reporting.overdispersion"):
            yield f"overdispersion {self.value('reporting.overdispersion')}"

    def _effects(self) -> Iterator[str]:
        kinds: dict[tuple[str, str], int] = Counter()
        for path in [path for path in self.unmentioned if path.startswith("effects.")]:
            del self.unmentioned[path]
            _, target, kind, _ = numeric_setting(path)[0]
            kinds[target, kind] += 1
        yield from (f"{target} by {kind} ({n} fitted)" for (target, kind), n in kinds.items())
        for target, effect in self.settings.effects:
            for kind, factors in effect:
                if factors and (target, kind) not in kinds:
                    yield f"{target} by {kind} ({len(factors)} set)"

    def _other_fitted(self) -> Iterator[str]:
        yield from (f"{path} {self.value(path)}" for path in list(self.unmentioned))


def _spell(spell: Spell) -> str:
    start = f" from {long_date(spell.start)}" if spell.start else ""
    end = f" until {long_date(spell.end)}" if spell.end else ""
    return start + end + _places(spell.places)


def _places(choice: PlaceChoice | None) -> str:
    if choice is None:
        return ""
    if choice.names:
        return f", in {listed(choice.names)}"
    return f", in the {choice.highest_risk} districts at highest risk"
