# Needs the user's files. Makes the checked tables in results/<study>/inputs/.


rule ingest:
    input:
        each_study("inputs/districts.parquet", "inputs/surveillance.parquet"),


rule download_boundaries:
    output:
        "results/downloads/{sha256}/{file}",
    log:
        "results/downloads/logs/{sha256}/{file}.log",
    wildcard_constraints:
        sha256="[0-9a-f]{64}",
        file="[^/]+",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=200, seconds=600),
    params:
        url=url_of,
    script:
        "../scripts/download_boundaries.py"


rule ingest_districts:
    input:
        district_files,
    output:
        districts="results/{study}/inputs/districts.parquet",
        outline="results/{study}/inputs/outline.parquet",
    log:
        "results/{study}/logs/ingest_districts.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=500, seconds=20),
    params:
        job=lambda w: {
            "districts": plain(settings_of(w).districts),
            "boundaries": plain(settings_of(w).boundaries),
            "aliases": plain(settings_of(w).aliases),
            "files": contents(district_files(w)),
            "code": code("ingest"),
        },
    script:
        "../scripts/ingest_districts.py"


rule ingest_surveillance:
    input:
        surveillance_files,
        districts="results/{study}/inputs/districts.parquet",
    output:
        yearly="results/{study}/inputs/surveillance.parquet",
        series="results/{study}/inputs/case_series.parquet",
    log:
        "results/{study}/logs/ingest_surveillance.log",
    localrule: True
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(megabytes=500, seconds=20),
    params:
        job=lambda w: {
            "sources": plain(settings_of(w).surveillance),
            "aliases": plain(settings_of(w).aliases),
            "files": contents(surveillance_files(w)),
            "code": code("ingest"),
        },
    script:
        "../scripts/ingest_surveillance.py"
