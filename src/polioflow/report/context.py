"""What every section and figure is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from polioflow.analysis.district_detail import district_detail
from polioflow.analysis.findings import ScenarioFindings, Summary
from polioflow.analysis.results import SUMMARY, Results
from polioflow.study.settings import Report


@dataclass(frozen=True)
class Context:
    results: Results
    options: Report = field(default_factory=Report)
    scenario_titles: Mapping[str, str] = field(default_factory=dict)

    @property
    def lead(self) -> str:
        """The scenario that the report leads with."""
        return self.options.scenario or next(iter(self.results.scenarios))

    @cached_property
    def summary(self) -> Summary:
        return Summary.read(self.results.folder / SUMMARY)

    @property
    def findings(self) -> ScenarioFindings:
        """Of the lead scenario."""
        if self.lead not in self.summary.scenarios:
            raise self.results.no_scenario(self.lead)
        return self.summary.scenarios[self.lead]

    @cached_property
    def district_detail(self) -> pd.DataFrame:
        """Of the lead scenario."""
        return district_detail(self.results, self.lead, self.findings.window)

    @property
    def years_averaged(self) -> float:
        """What divides the window's counts. One epidemic is told in totals, the rest by year."""
        return 1.0 if self.findings.one_epidemic else self.findings.window.length

    @property
    def a_year(self) -> str:
        """The words after a count that `years_averaged` has divided."""
        return "" if self.findings.one_epidemic else " a year"

    def title_of(self, scenario: str) -> str:
        return self.scenario_titles.get(scenario, scenario)
