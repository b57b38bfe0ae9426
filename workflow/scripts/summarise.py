from pathlib import Path

from polioflow.analysis.results import Results
from polioflow.analysis.summary import write_summary
from polioflow.workflow.jobs import logged

with logged(snakemake.log[0]):
    results = Results(Path(snakemake.output[0]).parent, snakemake.input)
    write_summary(results, snakemake.params.job["years"])
