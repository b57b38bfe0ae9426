"""The report's chapters, in order. A new section is one more entry here."""

from polioflow.report.chapter import Chapter

CHAPTERS: list[Chapter] = [
    # The study, and the model against reported cases.
    # The fit and its forecasts.
    # What the model does.
    # Analyses that a study asks for.
    # Verdicts, limits, data and provenance.
]
