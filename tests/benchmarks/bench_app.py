"""From the app's last click to the brief in the browser, for the example and its three fits."""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measure import held

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from served import browsing, click, finished, serving

FILLING_IN = 5  # seconds on the form; the run's process loads meanwhile


def seconds(page, address, pause):
    page.goto(address)
    click(page, "Try a simulated example")
    click(page, "Continue")
    time.sleep(pause)
    began = time.monotonic()
    page.get_by_role("button", name="Work out the advice").click()
    page.wait_for_function("document.querySelector('article')", polling=50)
    ended = time.monotonic()
    finished(page)
    return ended - began


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(folder) as (address, _),
        browsing(shutil.which("chromium"), bypass_csp=True) as page,
    ):
        usual = statistics.median(seconds(page, address, FILLING_IN) for _ in range(5))
        print(f"with no time spent on the form: {seconds(page, address, 0):.1f} s")
    return held("from the last click to the brief", usual, 5, " s")


if __name__ == "__main__":
    sys.exit(not main())
