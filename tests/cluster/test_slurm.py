import os

import pytest

from studies import YELLOWFIN, Study, contents, run, sweep

pytestmark = pytest.mark.skipif(
    "BIONOMIC_TEST_CLUSTER" not in os.environ,
    reason="`make test-cluster` starts the Slurm for this",
)

# A cluster without an accounting database.
NO_ACCOUNTING = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


def test_a_sharded_sweep_on_slurm_equals_the_local_run(tmp_path):
    scenario = sweep(prices=200, sweep={"shards": 3})
    scenario["fisheries"]["Côte (no 1)"] = {
        "data": "../data/yellowfin.csv",
        "fits": {"published": YELLOWFIN, "dynamic": {"method": "observation_error"}},
        "economics": {"price": 1300, "cost": 2000},
    }
    local, cluster = Study(tmp_path / "local", scenario), Study(tmp_path / "cluster", scenario)
    local.run()
    cluster.run("--profile", "slurm", "--", *NO_ACCOUNTING)

    assert contents(cluster.results) == contents(local.results)
    assert len(list((cluster.results / "yellowfin" / "equilibria.parquet").glob("*.parquet"))) == 3
    cluster.verify()
    jobs = run(["squeue", "-h", "--states", "all", "-o", "%T %k"], tmp_path).stdout.splitlines()
    assert not any(job.startswith(("FAILED", "CANCELLED")) for job in jobs)
    assert sum("rule_shard" in job for job in jobs) == 3
    on_slurm = len(list(cluster.results.rglob(".steps/*.log"))) - 1  # the data are read locally
    assert len(jobs) < on_slurm, "small steps share jobs"
