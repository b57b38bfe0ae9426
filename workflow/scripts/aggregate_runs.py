from pathlib import Path

from polioflow.analysis.aggregate import Runs, Tables, aggregate
from polioflow.workflow.jobs import logged

files = [Path(file) for file in snakemake.input.runs]
with logged(snakemake.log[0]):
    aggregate(
        {
            name: Runs([file for file in files if file.parent.name == name], replicates)
            for name, replicates in snakemake.params.job["replicates"]
        },
        Path(snakemake.input.districts),
        Tables(**{table: Path(path) for table, path in snakemake.output.items()}),
    )
