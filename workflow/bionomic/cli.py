"""The `bionomic` command. It exits 0 on success, 2 on bad input and 1 on anything else.

Each command imports what it needs, so that a run with nothing to do is quick.
"""

import gc
import io
import os
import shlex
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from bionomic.keys.errors import InputError
from bionomic.keys.names import locate
from bionomic.pipeline.build import Build, BuildFailed, available_cores, shipped_profiles
from bionomic.pipeline.current import plan_for
from bionomic.pipeline.forecast import forecast
from bionomic.pipeline.lock import NotLocked
from bionomic.pipeline.plan import Plan
from bionomic.pipeline.standby import standing_by
from bionomic.pipeline.version import __version__
from bionomic.storage.caches import use_writable_caches
from bionomic.storage.files import read_json
from bionomic.storage.origins import changed_originals
from bionomic.tables.wording import counted

_PATH = click.Path(path_type=Path, readable=False)
_MOST_PROBLEMS = 60


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _complain(error)
            ctx.exit(2)
        except (BuildFailed, NotLocked, OSError) as error:
            click.echo(error, err=True)
            ctx.exit(1)


def _complain(error: InputError) -> None:
    problems = list(error.problems[:_MOST_PROBLEMS])
    if len(error.problems) > 1:
        cut = len(error.problems) > _MOST_PROBLEMS
        shown = f"; the first {_MOST_PROBLEMS} are above" if cut else ""
        problems.append(f"{len(error.problems)} problems{shown}. Nothing was changed.")
    click.echo("\n\n".join(problems), err=True)


class _PassesOn(click.Command):
    """Keeps what follows `--` for Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        split = args.index("--") if "--" in args else len(args)
        ctx.meta["passed"] = args[split + 1 :]
        return super().parse_args(ctx, args[:split])

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "[-- SNAKEMAKE ARGS]"]


class _KeysByFile(click.Command):
    """Notes which --data each --key follows."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [argument.partition("=")[0] for argument in args]
        ctx.meta["files_of_keys"] = [
            max(options[:at].count("--data") - 1, 0) for at, x in enumerate(options) if x == "--key"
        ]
        return super().parse_args(ctx, args)


_scenarios = click.argument("scenarios", nargs=-1, type=_PATH, metavar="[SCENARIO.yaml ...]")
_max_cells = click.option(
    "--max-cells",
    type=click.FloatRange(1, 1e18),
    metavar="N",
    help="Allow grids of up to N cells, whatever the scenario's limit.",
)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Management advice from a catch-effort table, a price and a cost."""
    # Looking for cycles among all that is imported would cost a fifth of a short command's time.
    gc.set_threshold(100_000)
    click.get_current_context().call_on_close(gc.freeze)
    use_writable_caches()
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")


@main.command(cls=_PassesOn)
@_scenarios
@click.option("--results", type=_PATH, default="results", show_default=True, metavar="DIR")
@click.option("--cores", type=click.IntRange(1), metavar="N", help="Default: all of them.")
@click.option("--dry-run", "-n", is_flag=True, help="Show the size of the run, and build nothing.")
@click.option("--profile", default="local", help="local, slurm, or a Snakemake profile's folder.")
@_max_cells
@click.pass_context
def run(
    ctx: click.Context,
    scenarios: tuple[Path, ...],
    results: Path,
    cores: int | None,
    dry_run: bool,
    profile: str,
    max_cells: float | None,
) -> None:
    """Build the scenarios (default: scenarios/*.yaml)."""
    _check_run_options(results, profile)
    limit = int(max_cells or 0)
    if dry_run:
        click.echo(forecast(plan_for(scenarios, results, limit), results))
        return
    snakemake = cache(lambda: ctx.with_resource(standing_by()))
    plan = plan_for(scenarios, results, limit, snakemake)
    if Build(
        plan, results, cores or available_cores(), snakemake, profile, ctx.meta["passed"]
    ).run():
        _name_the_pages(plan, results)
    _name_newer_originals(plan)


def _name_the_pages(plan: Plan, results: Path) -> None:
    for name, study in plan.studies.items():
        for note in study.notes:
            click.echo(f"Note: {name}/{note}")
    for step in plan.steps.values():
        if step.rule in ("brief", "stock_report", "solve", "gather"):
            for warning in read_json(results / step.record)["notes"].get("warnings", ()):
                click.echo(f"Warning: {step.folder}: {warning}")
    if len(plan.studies) > 1:
        click.echo(f"Index: {results / 'index.html'}")
    else:
        for step in plan.steps.values():
            if step.rule == "brief":
                click.echo(f"Brief: {results / step.paths[0]}")
                for line in read_json(results / step.record)["notes"].get("said", ()):
                    click.echo(f"  {line}")
    for name in plan.studies:
        click.echo(f"Report: {results / name / 'report.html'}")


def _name_newer_originals(plan: Plan) -> None:
    for name, study in plan.studies.items():
        files = {x for step in plan.steps.values() if step.scenario == name for x in step.files}
        for path in changed_originals(locate(Path(study.path).parent, x) for x in sorted(files)):
            command = shlex.join(
                ["bionomic", "update", os.path.relpath(study.path), "--data", str(path)]
            )
            click.echo(f"{path} has changed since the study copied it. To use it: {command}")


def _check_run_options(results: Path, profile: str) -> None:
    if blocker := next((p for p in (results, *results.parents) if p.is_file()), None):
        raise InputError(f"--results: {blocker} is a file. Name a folder.")
    if profile not in shipped_profiles() and not Path(profile).is_dir():
        raise InputError(f"--profile: {profile} is not a folder, `local` or `slurm`.")
    if profile == "slurm" and not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("--profile slurm needs the `slurm` extra. See docs/clusters.md.")


@main.command()
@_scenarios
@_max_cells
def check(scenarios: tuple[Path, ...], max_cells: float | None) -> None:
    """Validate scenarios and their data, and build nothing."""
    from bionomic.pipeline.planner import make_plan

    plan = make_plan(scenarios, None, int(max_cells or 0))
    for name, study in plan.studies.items():
        folders = {step.folder for step in plan.steps.values() if step.scenario == name}
        fisheries = counted(len(folders) - 1, "fishery", "fisheries")
        click.echo(f"{Path(study.path).name}: valid, with {fisheries}.")
        for warning in study.warnings:
            click.echo(f"  Warning: {warning}")
        for note in study.notes:
            click.echo(f"  Note: {note}")


@main.command(cls=_KeysByFile)
@click.argument("folder", type=_PATH, metavar="DIR")
@click.option("--data", type=_PATH, multiple=True, help="Your table. Repeat it to join several.")
@click.option(
    "--price",
    help="Price of a unit of catch. Default: from the file. With none, advice is biological.",
)
@click.option("--cost", help="Cost of a unit of effort. Default: from the file.")
@click.option("--revenue-share", help="In place of --cost: recent costs over revenue, such as 90%.")
@click.option(
    "--lease-price", help="In place of --cost: what a unit of quota leases for in a year."
)
@click.option("--crew-share", help="The share of revenue that is paid to the crew, such as 35%.")
@click.option("--fixed-cost", help="The whole fleet's yearly costs that do not change with effort.")
@click.option("--target", help="The stock to aim at: msy, optimal, or a multiple of the MSY stock.")
@click.option(
    "--control", type=click.Choice(["catch", "effort"]), help="What to limit. Default: catch."
)
@click.option("--creep", help="With --control effort: the yearly rise in fishing power.")
@click.option("--for-each", metavar="COLUMN", help="Assess each stock that this column names.")
@click.option(
    "--mixed",
    is_flag=True,
    help="One fleet catches the file's species together. Then --price is 'cod: 1000, hake: 3000', "
    "and --family, --max-age and the like may name species in the same way.",
)
@click.option("--max-age", metavar="YEARS", help="The greatest age that the species reaches.")
@click.option("--natural-mortality", metavar="M", help="In place of --max-age: the yearly rate.")
@click.option(
    "--last-assessment",
    metavar="YEAR:STATUS",
    help="An earlier assessment's stock over the MSY stock (B/B_MSY), such as 2014:0.6.",
)
@click.option(
    "--quotas-since", metavar="YEAR", help="The first year in which a quota set the catch."
)
@click.option("--family", help="The species' family, such as Gadidae.")
@click.option(
    "--fished-before", metavar="HOW", help="Fishing before the data: lightly, fully or heavily."
)
@click.option("--max-cut", help="The most that the quota may fall in a year, such as 20%.")
@click.option("--max-rise", help="The most that the quota may rise in a year.")
@click.option(
    "--language", type=click.Choice(["en", "es", "fr", "pt", "id"]), help="The brief's language."
)
@click.option("--classic", is_flag=True, help="Add the Gordon-Schaefer and Fox regressions.")
@click.option("--discount-rate", help="Default: 5%.")
@click.option(
    "--units",
    metavar="BIOMASS,EFFORT,MONEY",
    help="Labels, such as t,day,EUR. Default: from the headers.",
)
@click.option(
    "--key",
    "keys",
    multiple=True,
    metavar="'KEY: VALUE'",
    help="A key for the --data before it, such as 'sheet: Cod' or 'where: {Stock: cod}'.",
)
def init(folder: Path, data: tuple[Path, ...], keys: tuple[str, ...], **economics: Any) -> None:
    """Write the bundled studies into DIR or, with --data, a scenario for your own file.

    On a terminal, it asks about whatever is in doubt in the file.
    """
    if data:
        from bionomic.scenario.starting.starter import Starter

        placed = list(zip(click.get_current_context().meta["files_of_keys"], keys, strict=False))
        by_file = [[key for file, key in placed if file == at] for at in range(len(data))]
        on_terminal = all(x is not None and x.isatty() for x in (sys.stdin, sys.stdout))
        said = Starter(folder, data, by_file, **economics).write(on_terminal)
    elif keys or any(economics.values()):
        raise InputError("These options describe your own table, so they need --data FILE.")
    else:
        from bionomic.scenario.starting.files import write_bundled_studies

        said = write_bundled_studies(folder)
    click.echo(said)


@main.command()
@click.argument("folder", type=_PATH, metavar="RESULTS/SCENARIO")
def verify(folder: Path) -> None:
    """Say whether inputs and outputs still match the audit trail."""
    from bionomic.pipeline.verify import verify as audit_folder

    audit = audit_folder(folder)
    for line in audit.remarks + audit.faults:
        click.echo(line)
    if audit.faults:
        click.echo(f"{counted(len(audit.faults), 'file does', 'files do')} not match the trail.")
        sys.exit(1)
    inputs, outputs = counted(audit.inputs, "input"), counted(audit.outputs, "output")
    click.echo(f"All is as recorded: {inputs} and {outputs} match the audit trail.")


@main.command()
@click.argument("folder", type=_PATH, metavar="RESULTS/SCENARIO")
@click.option("--to", type=_PATH, required=True, metavar="FILE.xlsx")
def export(folder: Path, to: Path) -> None:
    """Write the answer and the main tables to a workbook."""
    from bionomic.pipeline.archive import check_not_stale
    from bionomic.pipeline.verify import read_trail
    from bionomic.report.workbook import export as write_workbook

    check_not_stale(folder)
    click.echo(write_workbook(folder, read_trail(folder), to))


@main.command()
@click.argument("scenario", type=_PATH, metavar="SCENARIO.yaml")
@click.option(
    "--data",
    type=_PATH,
    multiple=True,
    required=True,
    help="Your newer table. Repeat the option for several tables.",
)
@click.option("--results", type=_PATH, default="results", show_default=True, metavar="DIR")
@click.option("--cores", type=click.IntRange(1), metavar="N", help="Default: all of them.")
@click.option("--append", is_flag=True, help="Keep the study's years that the newer table lacks.")
@click.option("--confirm", is_flag=True, help="Go on although the years, units or scale differ.")
@click.pass_context
def update(
    ctx: click.Context,
    scenario: Path,
    data: tuple[Path, ...],
    results: Path,
    cores: int | None,
    append: bool,
    confirm: bool,
) -> None:
    """Use newer data, keep the old data and results, and rebuild."""
    from bionomic.pipeline.update import revisions, take_in

    _check_run_options(results, "local")
    click.echo(take_in(scenario, data, results, append, confirm))
    ctx.meta["passed"] = []
    ctx.invoke(run, scenarios=(scenario,), results=results, cores=cores)
    for line in revisions(results / scenario.stem):
        click.echo(line)


@main.command()
@click.argument("folder", type=_PATH, default="studies", metavar="[DIR]")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any free one."
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open nothing.")
def app(folder: Path, port: int, no_browser: bool) -> None:
    """Open a page on this machine that goes from a spreadsheet to a brief.

    It keeps its studies in DIR (default: studies).
    """
    from bionomic.app.server import serve

    serve(folder, port, opens_browser=not no_browser)
