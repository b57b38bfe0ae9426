# Needs a study's Parquet tables. Makes summary.json, figures/, tables/ and the report.


include: "functions/report.smk"


report: "../report/workflow.rst"


rule figures:
    input:
        each_study("figures"),


rule report:
    input:
        each_study("report.html"),


rule summarise:
    input:
        report_tables,
    output:
        report(
            "results/{study}/summary.json",
            caption="../report/summary.rst",
            category="{study}",
            subcategory="Report",
        ),
    log:
        "results/{study}/logs/summarise.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            "years": plain(settings_of(w).report)["years"],
            "code": code("analysis", "ingest/case_totals.py"),
        },
    script:
        "../scripts/summarise.py"


rule draw_figures:
    input:
        tables=report_tables,
        summary="results/{study}/summary.json",
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{figure}.png"],
            caption="../report/figure.rst",
            category="{study}",
            subcategory="Figures",
        ),
    log:
        "results/{study}/logs/draw_figures.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            **report_look(w),
            "code": code(
                "analysis",
                "report/figures",
                "report/contents.py",
                "report/context.py",
                "report/wording.py",
                packages=("matplotlib",),
            ),
        },
    script:
        "../scripts/draw_figures.py"


rule write_report:
    input:
        tables=report_tables,
        summary="results/{study}/summary.json",
        figures="results/{study}/figures",
    output:
        html=report(
            "results/{study}/report.html",
            caption="../report/page.rst",
            category="{study}",
            subcategory="Report",
        ),
        markdown="results/{study}/report.md",
        tables=directory("results/{study}/tables"),
    log:
        "results/{study}/logs/write_report.log",
    conda:
        CONDA_ENVIRONMENT
    resources:
        **needs(report_megabytes, report_seconds),
    params:
        job=lambda w: {
            **report_look(w),
            "title": settings_of(w).title,
            "description": settings_of(w).description,
            "code": code("analysis", "report"),
        },
    script:
        "../scripts/write_report.py"
