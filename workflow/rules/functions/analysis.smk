# What the rules of analysis.smk share.

ANALYSIS_TABLES = {
    "comparison": ["strategies", "strategies_over_time"],
    "outbreak": ["outbreak", "outbreak_curves"],
    "growth": ["growth", "growth_series"],
    "care": ["care", "care_alerts", "care_daily"],
    "sensitivity": ["sensitivity", "sensitivity_points"],
}


def analysis_settings(study, analysis):
    """Empty if the study does not ask for it. Those of `care` are by scenario."""
    if analysis != "care":
        return getattr(study.settings, analysis)
    plans = study.scenarios.values()
    return {plan.name: plain(plan.settings.care) for plan in plans if plan.settings.care}


def asked_for(wildcards, analysis):
    study = STUDIES[wildcards.study]
    if not (settings := analysis_settings(study, analysis)):
        refuse_without(study, analysis)
    return settings


def analysis_target(analysis):
    files = (f"analysis/{table}.parquet" for table in ANALYSIS_TABLES[analysis])
    return each_study(*files, only=lambda study: analysis_settings(study, analysis))


def analysis_tables(wildcards):
    """Those of every analysis that a study asks for."""
    return [
        f"results/{wildcards.study}/analysis/{table}.parquet"
        for analysis, tables in ANALYSIS_TABLES.items()
        if analysis_settings(STUDIES[wildcards.study], analysis)
        for table in tables
    ]


def analysis_code(*modules):
    shared = "results", "grids", "totals", "intervals"
    return code(*(f"analysis/{module}.py" for module in (*shared, *modules)))


def analysis_megabytes(size):
    return 400 + 150 * size.runs * size.days / 1e6


def analysis_seconds(size):
    return 5 + size.runs / 100
