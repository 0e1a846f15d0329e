"""The options of `init`, as they were typed."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypeVar

from bionomic.data.reading.files.doubts import as_keys
from bionomic.scenario.starting.known_flags import flag

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

    from bionomic.data.reading.asking.attempts import Attempt

Part = TypeVar("Part", bound="DataclassInstance")


@dataclass(frozen=True)
class Options:
    folder: Path
    data: Sequence[Path]
    keys: Sequence[Sequence[str]]  # for each file, as typed
    price: str | None = None
    cost: str | None = None
    revenue_share: str | None = None
    discount_rate: str | None = None
    units: str | None = None
    for_each: str | None = None
    family: str | None = None
    fished_before: str | None = None
    max_cut: str | None = None
    max_rise: str | None = None
    classic: bool = False
    mixed: bool = False
    language: str | None = None
    max_age: str | None = None
    natural_mortality: str | None = None
    last_assessment: str | None = None
    quotas_since: str | None = None
    lease_price: str | None = None
    crew_share: str | None = None
    fixed_cost: str | None = None
    target: str | None = None
    control: str | None = None
    creep: str | None = None

    def part(self, kind: type[Part]) -> Part:
        """Those that are the fields of that class."""
        return kind(**{x.name: getattr(self, x.name) for x in fields(kind)})

    def answered(self, attempt: "Attempt", for_each: str | None) -> Self:
        """With the tables and keys that the answers so far have settled on."""
        data = [self.data[entry.origin] for entry in attempt.entries]
        keys = [[as_keys({k: x}) for k, x in entry.keys.items()] for entry in attempt.entries]
        return replace(self, data=data, keys=keys, for_each=for_each)

    def command(self) -> list[str]:
        """The words that would give these options."""
        folder = str(self.folder)
        words = ["bionomic", "init", f"./{folder}" if folder.startswith("-") else folder]
        for path, keys in zip(self.data, self.keys, strict=True):
            words += ["--data", str(path), *(word for key in keys for word in ("--key", key))]
        for name in (x.name for x in fields(self) if x.name not in ("folder", "data", "keys")):
            if value := getattr(self, name):
                words += [flag(name)] if value is True else [flag(name), value]
        return words
