"""What the Snakemake files need from Python. Nothing here imports Snakemake."""
