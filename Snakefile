# Builds the studies named in config/config.yaml. Each stage has a target of its own.

from polioflow.workflow.project import shipped


configfile: "config/config.yaml"


include: shipped("workflow/rules/common.smk")
include: shipped("workflow/rules/ingest.smk")
include: shipped("workflow/rules/scenario.smk")
include: shipped("workflow/rules/calibrate.smk")
include: shipped("workflow/rules/simulate.smk")
include: shipped("workflow/rules/aggregate.smk")
include: shipped("workflow/rules/analysis.smk")
include: shipped("workflow/rules/sensitivity.smk")
include: shipped("workflow/rules/report.smk")


rule all:
    default_target: True
    input:
        each_study("report.html"),
