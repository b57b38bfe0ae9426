# polioflow run --profile profiles/slurm
executor: slurm
jobs: 100
local-cores: 2
# Each retry asks for twice the memory and time.
retries: 2
# A job's own output stays on its node, so print the log of one that fails.
show-failed-logs: true
latency-wait: 60
# Each of these takes seconds, so they share one job for each study.
groups:
  - compare_strategies=report
  - measure_outbreaks=report
  - find_care_load=report
  - summarise=report
  - draw_figures=report
  - write_report=report

# Name your account and partition, if the cluster has no defaults:
# default-resources:
#   slurm_account: mine
#   slurm_partition: short
