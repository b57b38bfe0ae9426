# Needs the user's files. Makes the checked tables in results/<study>/inputs/.


rule ingest:
    input:
        each_study("inputs/districts.parquet", "inputs/surveillance.parquet"),


rule ingest_districts:
    input:
        lambda w: files_of(
            settings_of(w).districts, settings_of(w).boundaries, settings_of(w).aliases
        ),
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
            "code": code("ingest"),
        },
    script:
        "../scripts/ingest_districts.py"


rule ingest_surveillance:
    input:
        lambda w: files_of(*settings_of(w).surveillance, settings_of(w).aliases),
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
            "code": code("ingest"),
        },
    script:
        "../scripts/ingest_surveillance.py"
