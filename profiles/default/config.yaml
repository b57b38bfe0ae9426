# Applies to every run, beneath the command line and above any --profile.
cores: all
# The output of a job that was killed is made again, never trusted.
rerun-incomplete: true
# Jobs take one core each, which leaves a solver nothing to gain.
scheduler: greedy
