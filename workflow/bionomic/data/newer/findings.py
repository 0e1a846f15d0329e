"""What a comparison of two files finds, as data. Its words are `newer_NAME` in the catalogues."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bionomic.data.reading.files.findings import LISTED, quoted, runs
from bionomic.display.language import ENGLISH, Message, message
from bionomic.display.quantities import Amount

# These are only told. Any other stops an update until it is confirmed.
_REMARKS = ("appended", "converted", "renamed", "rescaled_index", "new_stocks", "gone_stocks")
# After these, last year's catch or effort, and so its advice, is not in this year's terms.
_BREAKS = ("other_unit", "relabelled", "other_scale", "other_values")


@dataclass(frozen=True)
class Finding:
    name: str
    values: dict[str, Any] = field(default_factory=dict)
    file: str = ""
    fishery: str = ""
    stock: str = ""  # of a batch

    @property
    def is_doubt(self) -> bool:
        return self.name not in _REMARKS

    @property
    def voids_last_advice(self) -> bool:
        return self.name in _BREAKS and self.values["role"] in ("catch", "effort")

    @property
    def said(self) -> Message:
        """With the file's name alone."""
        return self._message(Path(self.file).name)

    def __str__(self) -> str:
        return ENGLISH.words(self._message(self.file))

    def _message(self, file: str) -> Message:
        shown = {key: _SHOWN.get(key, str)(value) for key, value in self.values.items()}
        if "years" in self.values:
            shown["number"] = message("count_years", count=len(self.values["years"]))
        place = message("newer_stock", file=file, stock=quoted(self.stock)) if self.stock else file
        return message("ask_in", place=place, question=message(f"newer_{self.name}", **shown))


def _some(items: list[object]) -> list[object]:
    if len(items) <= LISTED + 1:
        return items
    return [*items[:LISTED], message("and_more", more=Amount(len(items) - LISTED, digits=9))]


def _spans(years: list[int]) -> list[object]:
    parts: list[object] = []
    for run in runs(years):
        parts += [message("year_span", first=run[0], last=run[-1])] if run[2:] else run
    return _some(parts)


_SHOWN: dict[str, Any] = {
    "old": quoted,
    "new": quoted,
    "years": _spans,
    "names": lambda names: _some([quoted(name) for name in names]),
    "factor": lambda factor: Amount(factor, digits=4),
}
