"""What every section and figure is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from polioflow.analysis.results import Results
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

    def title_of(self, scenario: str) -> str:
        return self.scenario_titles.get(scenario, scenario)
