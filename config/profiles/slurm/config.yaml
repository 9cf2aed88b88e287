# daonra --profile config/profiles/slurm results/M1/summary.csv --config seeds=100
# Memory and time follow `scale` and `end_year` by themselves, and double on each retry.
executor: slurm
jobs: 50
retries: 2
keep-going: true
latency-wait: 60
# Downloads and other jobs of a few seconds stay on the login node.
local-cores: 2
max-threads: 4

# Your site's names, if it needs them:
# default-resources:
#   slurm_account: my_project
#   slurm_partition: compute

# A seed takes under a minute, so each Slurm job runs 20, four at a time.
groups:
  simulate: seeds
  simulate_and_save: seeds
group-components:
  seeds: 20
resources:
  seeds_at_once: 4
set-resource-scopes:
  seeds_at_once: local

slurm-logdir: results/logs/slurm
slurm-keep-successful-logs: true
# Otherwise the command passes through one more shell, which would expand a `$` in a path.
slurm-pass-command-as-script: true
