from pathlib import Path

from polioflow.analysis.results import Results
from polioflow.report.build import draw_figures
from polioflow.report.context import Context
from polioflow.study.settings import Report
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    results = Results(Path(snakemake.output[0]).parent, snakemake.input.tables)
    draw_figures(Context(results, Report(**job["options"]), job["scenario_titles"]))
