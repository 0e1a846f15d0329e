"""Takes the manual's pictures from what its own commands and the app give (`make pictures`).

Needs Chromium and Graphviz.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).parent
RESULTS = "results/snapper/snapper"
SUPPORT = DOCS.resolve().parent / "tests" / "support"


def run_commands(page: Path, folder: Path) -> None:
    commands = "".join(re.findall(r"(?ms)^```sh\n(.*?)^```", page.read_text()))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        ["bash", "-euc", commands], cwd=folder, env=os.environ | {"PATH": path}, check=True
    )


def save(page: Page, name: str, down_to: str) -> None:
    """From the top of the page to the end of an element."""
    box = page.locator(down_to).first.bounding_box()
    assert box
    assert page.viewport_size
    height = box["y"] + box["height"] + 12
    clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": height}
    page.screenshot(path=DOCS / "pictures" / f"{name}.png", clip=clip, full_page=True)


def draw_rules() -> None:
    graph = runpy.run_path(str(DOCS / "rule_graph.py"))["rule_graph"]()
    subprocess.run(
        ["dot", "-Tsvg", "-o", DOCS / "pictures" / "rules.svg"], input=graph, text=True, check=True
    )


def visit_app(page: Page, studies: Path) -> None:
    """The README's example, the tutorial's form, and a question about a made-up export."""
    sys.path.insert(0, str(SUPPORT))
    from app_files import SIMULATED, fishstat
    from served import choose, click, fill, finished, serving, upload

    with serving(studies) as (address, _):
        page.goto(address)
        for button in ("Try a simulated example", "Continue", "Work out the advice"):
            click(page, button)
        finished(page)
        save(page, "readme", "dl")

        upload(page, address, SIMULATED / "snapper.csv")
        click(page, "Continue")
        fill(page, money="USD", price="4000", cost="900")
        page.locator("#share", has_text="70%").wait_for()
        page.locator("#cost").blur()
        save(page, "form", "#cost-help")

        (export := studies / "made_up_catches.csv").write_text(fishstat())
        page.set_viewport_size({"width": 1100, "height": 900})
        upload(page, address, export)
        choose(page, "Cod")
        choose(page, "Westland")
        save(page, "question", ".beside")


def main() -> None:
    draw_rules()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        run_commands(DOCS / "tutorial.md", folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 820, "height": 900})
        page.set_default_timeout(180_000)  # a whole run, on a busy machine
        (first_year,) = folder.glob(f"snapper/archive/*/{RESULTS}")
        for picture, results, end in (
            ("brief", first_year, "article"),
            ("update", folder / "snapper" / RESULTS, "p:has(+ figure)"),
        ):
            page.goto((results / "brief.html").as_uri())
            save(page, picture, end)
        page.goto((first_year / "explore.html").as_uri())
        page.get_by_role("button", name="The same catch").click()
        page.check("input[value=fixed]")
        save(page, "what-if", "#quota")
        visit_app(page, folder / "studies")


if __name__ == "__main__":
    main()
