"""The audit trail as the report shows it: a picture of the steps, and the files."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bionomic.display.blocks import Entry, Listing
from bionomic.tables.wording import counted

_BOX, _GAP = (118, 38), (30, 12)


@dataclass(frozen=True)
class Box:
    name: str
    note: str
    x: float
    y: float


@dataclass(frozen=True)
class Picture:
    boxes: list[Box]
    arrows: list[tuple[Box, Box]]
    width: float
    height: float
    box: tuple[int, int] = _BOX


def picture(trail: Mapping[str, Any]) -> Picture:
    """One box for each kind of step, left to right in the order in which they can run."""
    steps = trail["steps"]
    kinds = {name: _kind(name, step["rule"]) for name, step in steps.items()}
    after: dict[str, dict[str, None]] = {kind: {} for kind in kinds.values()}
    for name, step in steps.items():
        after[kinds[name]] |= {kinds[earlier]: None for earlier in step["after"]}

    def ancestors(kind: str) -> set[str]:
        return {far for near in after[kind] for far in (near, *ancestors(near))}

    def depth(kind: str) -> int:
        return max((depth(earlier) + 1 for earlier in after[kind]), default=0)

    columns = [[kind for kind in after if depth(kind) == at] for at in range(depth("report") + 1)]
    across, down = (size + gap for size, gap in zip(_BOX, _GAP, strict=True))
    tallest, jobs = max(map(len, columns)), Counter(kinds.values())
    boxes = {
        kind: Box(
            kind, counted(jobs[kind], "step"), x * across, (y + (tallest - len(column)) / 2) * down
        )
        for x, column in enumerate(columns)
        for y, kind in enumerate(column)
    }
    arrows = [
        (boxes[earlier], boxes[kind])
        for kind in after
        for earlier in after[kind]
        if not any(earlier in ancestors(other) for other in after[kind])
    ]
    return Picture(list(boxes.values()), arrows, len(columns) * across - _GAP[0], tallest * down)


def _kind(name: str, rule: str) -> str:
    table = name.rpartition("/")[2].partition(".")[0].replace("_", " ")
    return {"solve": table, "gather": table, "shard": f"{table} shards"}.get(
        rule, rule.replace("_", " ")
    )


def listings(trail: Mapping[str, Any]) -> list[Listing]:
    def table(caption: str, headings: list[str], rows: list[list[Entry]], folded: bool) -> Listing:
        return Listing(caption, [Entry(heading) for heading in headings], rows, folded=folded)

    # A batch's stocks would fill the page.
    listed = {name for name, x in trail["steps"].items() if not x["rule"].startswith("stock_")}
    inputs = [[Entry(path, style="path"), _hash(entry)] for path, entry in trail["inputs"].items()]
    outputs = [
        [Entry(path, style="path"), Entry(x["step"], style="path"), _hash(x)]
        for path, x in trail["outputs"].items()
        if x["step"] in listed
    ]
    steps = [
        [
            Entry(name),
            Entry(", ".join(step["inputs"] + [x for x in step["after"] if x in listed])),
            Entry(str(trail["seeds"].get(name, ""))),
        ]
        for name, step in trail["steps"].items()
        if step["rule"] != "report" and name in listed
    ]
    versions = [[Entry(name), Entry(version)] for name, version in trail["versions"].items()]
    return [
        table("Inputs", ["File", "SHA-256"], inputs, False),
        table("Outputs", ["File", "Made by", "SHA-256"], outputs, True),
        table("Steps", ["Step", "Made from", "Seed"], steps, True),
        table("Versions", ["Package", "Version"], versions, True),
    ]


def _hash(entry: Mapping[str, Any]) -> Entry:
    return Entry(entry["sha256"], style="hash")
