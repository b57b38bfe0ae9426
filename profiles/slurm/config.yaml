# polioflow run --profile profiles/slurm
executor: slurm
jobs: 100
local-cores: 2
# Each retry asks for twice the memory and time.
retries: 2
# A job's own output stays on its node, so print the log of one that fails.
show-failed-logs: true
latency-wait: 60

# Name your account and partition, if the cluster has no defaults:
# default-resources:
#   slurm_account: mine
#   slurm_partition: short
