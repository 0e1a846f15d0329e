executor: slurm
jobs: 100
retries: 2
latency-wait: 60
scheduler: greedy
nolock: true
ignore-incomplete: true
rerun-triggers: [mtime]
show-failed-logs: true

# Each rule asks for its own memory and time, and for twice as much at each new attempt. Add
# `slurm_account` or `slurm_partition` here.
default-resources:
  runtime: 10

# Slurm takes longer to start a job than these take to run, so they share jobs.
group-components:
  fits: 2
  analyses: 2
  drawings: 2
