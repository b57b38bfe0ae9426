from pathlib import Path

from polioflow.analysis.results import Results
from polioflow.report.build import write_report
from polioflow.report.context import Context
from polioflow.study.settings import Report
from polioflow.workflow.jobs import logged

job = snakemake.params.job
with logged(snakemake.log[0]):
    results = Results(Path(snakemake.output.html).parent, snakemake.input.tables)
    context = Context(results, Report(**job["options"]), job["scenario_titles"])
    write_report(context, job["title"], job["description"])
