"""A change reruns what depends on it, and nothing else."""

import os
import shutil
import sys

import pytest

from studies import ROOT, bionomic, contents, dates, run

ADVICE = {"equilibria", "equilibria_figures", "policy", "policy_figures"}


def of(fishery, steps):
    return {f"{fishery}/{step}" for step in steps} | {"report"}


def test_a_new_price_reruns_that_species_equilibria_and_what_follows(study, warm):
    before, rent = dates(study.results), study.table("bigeye/equilibria")["rent"]
    study.scenario["fisheries"]["bigeye"]["economics"]["price"] = 1500
    study.save()
    shutil.rmtree(study.results.parent / ".snakemake")
    study.run()
    rewritten = {name for name, date in dates(study.results).items() if date != before[name]}
    assert {"bigeye/equilibria.csv", "bigeye/figures/optimum.svg", "report.html"} <= rewritten
    assert not any(name.startswith(("yellowfin", "bigeye/estimates")) for name in rewritten)
    assert study.table("bigeye/equilibria")["rent"][1] > rent[1]


def test_a_comment_a_touch_and_reordered_keys_rerun_nothing(study):
    fishery = study.scenario["fisheries"]["yellowfin"]
    fishery["economics"] = {"cost": [2000.0, "3e3"], "discount_rate": "5%", "price": 1300}
    study.save()
    study.path.write_text("# a comment\n" + study.path.read_text())
    for path in study.folder.rglob("*"):
        os.utime(path)
    before = dates(study.results)
    assert "up to date" in study.run().stdout
    assert dates(study.results) == before


def test_a_rerun_is_planned_without_importing_pandas(study):
    code = (
        "import sys, bionomic.cli as c; c.main(['run'], standalone_mode=False); print(*sys.modules)"
    )
    said = run([sys.executable, "-c", code], study.folder).stdout
    assert "up to date" in said
    assert not {"pandas", "scipy", "matplotlib", "snakemake"} & set(said.split())


def test_changed_data_with_an_older_date_is_noticed(study, warm):
    data = study.folder / "data" / "yellowfin.csv"
    data.write_text(data.read_text().replace("100100", "100200"))
    os.utime(data, (1e6, 1e6))
    assert study.due() == of("yellowfin", {"data", "estimates", "fits_figures", *ADVICE})
    shutil.copytree(ROOT / "workflow" / "profiles" / "local", study.folder / "my profile")
    study.run("--profile", "my profile")
    assert study.table("yellowfin/data")["catch"].iloc[-1] == 100200


def test_changed_landings_rerun_only_the_policy(study):
    flags = study.folder / "data" / "yellowfin_by_flag.csv"
    flags.write_text(flags.read_text().replace("48300", "48400"))
    assert study.due() == of("yellowfin", {"policy", "policy_figures"})


@pytest.mark.parametrize(
    ("keys", "steps"),
    [
        ({"economics": {"price": 500, "cost": 1300}}, {"equilibria", "equilibria_figures"}),
        ({"units": {"money": "EUR"}}, {"equilibria_figures"}),
        ({"description": "A stock."}, set()),
    ],
    ids=["two values swap", "a unit", "a description"],
)
def test_each_step_sees_only_its_slice(study, keys, steps):
    study.scenario["fisheries"]["bigeye"] |= keys
    study.save()
    assert study.due() == of("bigeye", steps)


def test_a_deleted_or_edited_result_is_rebuilt(study):
    before = contents(study.results)
    (study.results / "bigeye" / "figures" / "optimum.png").unlink()
    table = study.results / "yellowfin" / "policy.csv"
    table.write_text(table.read_text().replace("1", "2"))
    assert study.due() == of("bigeye", {"equilibria_figures"}) | of(
        "yellowfin", {"policy", "policy_figures"}
    )
    # Jobs that find no warm process start by themselves, as on a cluster, and write the same.
    study.run(env=os.environ | {"BIONOMIC_WARM_SOCKET": str(study.folder / "none")})
    assert contents(study.results) == before


def test_what_leaves_the_scenario_leaves_the_results(study, warm):
    del study.scenario["fisheries"]["bigeye"]
    del study.scenario["fisheries"]["yellowfin"]["policy"]
    del study.scenario["fisheries"]["yellowfin"]["fits"]["regression"]
    study.save()
    (notes := study.results / "yellowfin" / "my notes.txt").write_text("mine")
    study.run()
    assert not (study.results / "bigeye").exists()
    left = " ".join(dates(study.results))
    page = (study.results / "report.html").read_text()
    for gone in ("bigeye", "policy", "allocation", "rent_shares", "yearly_q", "regression"):
        assert gone not in left
        assert gone not in page
    assert notes.read_text() == "mine"
    study.verify()


def test_edited_code_reruns_what_imports_it(study, checkout):
    def edit(file, old, new):
        path = checkout / "workflow" / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    options = {"cwd": study.folder, "env": os.environ | {"PYTHONPATH": str(checkout / "workflow")}}
    edit("bionomic/models/policy.py", "# Taxed above", "# When taxed above")
    edit("bionomic/models/policy.py", "What a quota", "How much a quota")
    (checkout / "workflow" / "scripts" / "solve.py").touch()
    assert "Nothing to be done" in bionomic("run", "--dry-run", **options).stdout

    before, value = dates(study.results), study.table("yellowfin/policy")["quota_value"]
    edit("bionomic/models/policy.py", "quota_value=quota_price", "quota_value=2 * quota_price")
    bionomic("run", **options)
    assert list(study.table("yellowfin/policy")["quota_value"]) == pytest.approx(list(2 * value))
    after = dates(study.results)
    assert after["yellowfin/equilibria.csv"] == before["yellowfin/equilibria.csv"]

    edit("bionomic/models/steady_state.py", "price * harvest - cost", "price * harvest - 2 * cost")
    due = bionomic("run", "--dry-run", **options).stdout
    assert "bigeye/equilibria" in due
    assert "yellowfin/data" not in due

    edit(
        "bionomic/models/policy.py", "    mu = ", "    raise ValueError('no fish today')\n    mu = "
    )
    said = bionomic("run", status=1, **options).stderr
    assert "yellowfin/policy failed" in said
    assert "ValueError: no fish today" in said


def test_plain_snakemake_builds_the_same_and_just_as_exactly(study, checkout):
    snakemake = [sys.executable, "-m", "snakemake", "-s", checkout / "Snakefile", "--cores", "2"]
    expected = contents(study.results)
    shutil.rmtree(study.results / "bigeye")
    kept = dates(study.results)["yellowfin/equilibria.csv"]
    run(snakemake, study.folder)
    assert contents(study.results) == expected
    assert dates(study.results)["yellowfin/equilibria.csv"] == kept
    assert "Nothing to be done" in run(snakemake, study.folder).stderr

    study.scenario["fisheries"]["bigeye"]["economics"]["cost"] = -1
    study.save()
    assert "economics.cost" in run(snakemake, study.folder, status=2).stderr
