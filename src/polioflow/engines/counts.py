"""What an engine returns."""

from typing import NamedTuple

from polioflow.scenario.arrays import Floats


class Counts(NamedTuple):
    """One run. Unless noted, each is [step, district] and counts what happened in the step."""

    states: Floats
    """[state, step, district], at the start of each step and after the last."""
    infections: Floats
    """Local infections."""
    unprotected: Floats
    """Local infections of people whom IPV does not protect."""
    imported: Floats
    births: Floats
    deaths: Floats
    vaccinated: Floats
    """Susceptibles whom an oral dose immunised."""
    doses: Floats
    """Doses given, to the immune too."""
    force: Floats
    """The force of infection, averaged over the district's people."""
    susceptibility: Floats
    """[step, stratum, district]: mean susceptibility at the start of the step."""
