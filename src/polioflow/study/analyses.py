"""Settings for the analyses that a study may ask for."""

import datetime as dt

from polioflow.study.base import Section


class Comparison(Section):
    """Compares every scenario with one of them, on paired seeds and posterior draws."""

    baseline: str = "baseline"
    """The scenario to compare with."""
    clear_by: dt.date | None = None
    """The date by which 12 months without infection are counted. Default: the run's last."""
