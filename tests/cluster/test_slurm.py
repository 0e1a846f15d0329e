import os

import pandas as pd
import pytest

from studies import BARE, ROOT, YELLOWFIN, Study, contents, run, sweep

pytestmark = pytest.mark.skipif(
    "BIONOMIC_TEST_CLUSTER" not in os.environ,
    reason="`make test-cluster` starts the Slurm for this",
)

# A cluster without an accounting database.
NO_ACCOUNTING = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


def test_a_sharded_sweep_and_a_batch_on_slurm_equal_the_local_run(tmp_path):
    scenario = sweep(prices=200, sweep={"shards": 3})
    scenario["fisheries"]["Côte (no 1)"] = {
        "data": "../data/yellowfin.csv",
        "fits": {"published": YELLOWFIN, "dynamic": {"method": "observation_error"}},
        "economics": {"price": 1300, "cost": 2000},
    }
    scenario["fisheries"]["region"] = {
        "data": "../../stocks.csv",
        "for_each": "Stock",
        "fits": {"main": {"method": "equilibrium"}},
    }
    tuna = pd.read_csv(ROOT / "data" / "tuna" / "yellowfin.csv")
    stocks = pd.concat(tuna.assign(Stock=f"bank {at}") for at in range(12))
    stocks.to_csv(tmp_path / "stocks.csv", index=False)
    local, cluster = Study(tmp_path / "local", scenario), Study(tmp_path / "cluster", scenario)
    local.run()
    cluster.run("--profile", "slurm", "--", *NO_ACCOUNTING)

    assert contents(cluster.results) == contents(local.results)
    assert len(list((cluster.results / "yellowfin" / "equilibria.parquet").glob("*.parquet"))) == 3
    cluster.verify()
    jobs = run(["squeue", "-h", "--states", "all", "-o", "%T %k"], tmp_path).stdout.splitlines()
    assert not any(job.startswith(("FAILED", "CANCELLED")) for job in jobs)
    assert sum("rule_shard" in job for job in jobs) == 3
    assert sum("rule_batch" in job for job in jobs) == 3
    assert len(cluster.table("summary").query("batch == 'region' and outcome == 'estimated'")) == 12
    logs = {log.stem for log in cluster.results.rglob(".steps/*.log")}
    local = {"data", "estimates", "figures", "summary"}
    on_slurm = sum(len(list(cluster.results.rglob(f".steps/{x}.log"))) for x in logs - local)
    assert len(jobs) < on_slurm, "small steps share jobs"


# Python runs this as it starts: a fit then needs more memory than its first attempt asks for.
GREEDY = """
import sys, time
if any(argument.endswith("fit.py") for argument in sys.argv):
    held = b"x" * 1_300_000_000
    time.sleep(8)
"""


def test_a_job_killed_for_memory_is_named_and_a_retry_asks_for_more(tmp_path):
    study = Study(tmp_path, BARE)
    (tmp_path / "sitecustomize.py").write_text(GREEDY)
    greedy = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{os.environ['PYTHONPATH']}"}
    on_slurm = ["--profile", "slurm", "--", "study/cod/estimates.csv", *NO_ACCOUNTING]
    said = study.run(*on_slurm, "--retries", "0", env=greedy, status=1).stderr
    assert "study/cod/fit-book failed:\n  The cluster killed it for lack of memory" in said
    study.run(*on_slurm, env=greedy)
    jobs = run(["squeue", "-h", "--states", "all", "-S", "i", "-o", "%m"], tmp_path).stdout.split()
    assert jobs[-2:] == ["1000M", "2000M"]
    assert len(study.table("cod/estimates"))
