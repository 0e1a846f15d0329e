"""A change reruns what depends on it, and nothing else."""

import os
import shutil
import sys

import pytest
import yaml

from bionomic.pipeline.planner import make_plan
from bionomic.pipeline.recall import recalled
from bionomic.storage.layout import PLAN
from studies import BARE, ROOT, contents, dates, run

ADVICE = {"equilibria", "equilibria_figures", "policy", "policy_figures"}
FITTED = {"estimates", "fits_figures", *ADVICE}


def of(fishery, steps):
    drawn = {"figures"} if any(step.endswith("_figures") for step in steps) else set()
    return {f"{fishery}/{step}" for step in steps | drawn} | {"report"}


def test_a_new_price_reruns_that_species_equilibria_and_what_follows(study):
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


def test_the_last_plan_is_recalled_only_while_all_it_came_from_is_the_same(study):
    results = study.results.parent
    make_plan([study.path], results).save(results / PLAN)
    assert recalled([study.path], results, 0)
    assert not recalled([study.path], results, 5)
    assert not recalled([study.path, study.path.with_name("none.yaml")], results, 0)
    for path in (study.path, study.folder / "data" / "yellowfin_by_flag.csv"):
        path.write_text((text := path.read_text()) + "\n")
        assert not recalled([study.path], results, 0)
        path.write_text(text)


def test_changed_data_with_an_older_date_is_noticed(study):
    data = study.folder / "data" / "yellowfin.csv"
    data.write_text(data.read_text().replace("100100", "100200"))
    os.utime(data, (1e6, 1e6))
    assert study.due() == of("yellowfin", {"data", "fit-published", "fit-regression", *FITTED})
    shutil.copytree(ROOT / "workflow" / "profiles" / "local", study.folder / "my profile")
    study.run("--profile", "my profile")
    assert study.table("yellowfin/data")["catch"].iloc[-1] == 100200


def test_editing_one_fit_reruns_one_fit(study):
    study.scenario["fisheries"]["yellowfin"]["fits"]["regression"]["growth"] = "fox"
    study.save()
    assert study.due() == of("yellowfin", {"fit-regression", *FITTED})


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
    assert study.due() == of("bigeye", {"figures"}) | of("yellowfin", {"policy", "policy_figures"})
    study.run()
    assert contents(study.results) == before


def test_what_leaves_the_scenario_leaves_the_results(study):
    del study.scenario["fisheries"]["bigeye"]
    del study.scenario["fisheries"]["yellowfin"]["policy"]
    del study.scenario["fisheries"]["yellowfin"]["fits"]["regression"]
    study.save()
    (notes := study.results / "yellowfin" / "my notes.txt").write_text("mine")
    (sketch := study.results / "yellowfin" / "figures" / "mine" / "a.txt").parent.mkdir()
    sketch.write_text("mine too")
    study.run()
    assert sketch.read_text() == "mine too"
    assert not (study.results / "bigeye").exists()
    left = " ".join(dates(study.results))
    page = (study.results / "report.html").read_text()
    for gone in ("bigeye", "policy", "allocation", "rent_shares", "yearly_q", "regression"):
        assert gone not in left
        assert gone not in page
    assert notes.read_text() == "mine"
    study.verify()


def test_a_deleted_scenario_leaves_the_index_and_keeps_its_results(study):
    study.path.unlink()
    (study.path.parent / "other.yaml").write_text(yaml.safe_dump(BARE))
    study.run()
    index = (study.results.parent / "index.html").read_text()
    assert "other/report.html" in index
    assert "study/report.html" not in index
    assert (study.results / "report.html").exists()


def test_a_scenario_that_is_not_named_stays_in_the_index(study):
    (other := study.path.with_name("other.yaml")).write_text(yaml.safe_dump(BARE))
    assert set(make_plan([other], study.results.parent).steps["index"].spec) == {"other", "study"}


def test_another_scenario_of_the_same_name_may_not_take_the_results(study):
    (twin := study.folder / "study.yaml").write_text(yaml.safe_dump(BARE))
    before = contents(study.results)
    assert "holds the results of" in study.run(twin, status=2).stderr
    assert contents(study.results) == before
    study.path.rename(twin)  # a scenario that was moved is no rival
    study.path.parent.rmdir()
    twin.write_text(yaml.safe_dump(BARE))
    study.run(twin, "--dry-run")
