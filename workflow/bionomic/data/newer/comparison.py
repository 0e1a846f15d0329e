"""How a newer table differs from the study's, in its years, units and scale."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import exp, isclose, log
from statistics import median
from typing import Any, NamedTuple

from bionomic.data.newer.findings import Finding
from bionomic.data.newer.measures import (
    ALL_FLEETS,
    Measure,
    Reading,
    factor_to,
    is_other_effort,
    paired,
)
from bionomic.data.reading.terms.units import unit_of
from bionomic.keys.settings import Units

# ASSUME: ordinary revisions move a typical past year by less than these shares. An index is
# often standardised anew each year, and so gets more room.
_REVISION, _REVISION_OF_INDEX = 0.1, 0.3
# ASSUME: a figure this many times above or below its past may be in another unit.
_RISE, _FALL = 5, 10
_RECENT = 10  # years
_RELATIVE = ("index", "deflator")


class Change(NamedTuple):
    """Of one year's figure, in the study's unit. None where there is none."""

    header: str
    year: int
    before: float | None
    after: float | None
    stock: str = ""  # where the table has several


@dataclass
class Comparison:
    """Of one stock's table. With `is_appended`, the old years that the new one lacks are kept."""

    old: Reading
    new: Reading
    units: Units
    is_appended: bool
    factors: dict[str, float] = field(default_factory=dict)  # by new header

    def findings(self) -> Iterator[Finding]:
        lost = self.old.years - self.new.years
        if lost and not self.is_appended:
            yield Finding("lost_years", {"years": sorted(lost)})
        for old, new in paired(self.old.with_labels(self.units), self.new):
            if new and new.total:
                yield from self._of_column(old, new)
            elif old.total and (not self.is_appended or max(self.old.years) in old.total):
                yield Finding("lost_column", {"old": old.header})
        for fleet, unit in self.old.effort_units.items():
            if fleet and is_other_effort(unit, now := self.new.effort_units.get(fleet, "")):
                names = {"old": f"{fleet} ({unit})", "new": f"{fleet} ({now})"}
                yield Finding("other_unit", names | {"role": "effort"})

    def changes(self) -> Iterator[Change]:
        """Call it after `findings`, which finds the factors between units."""
        for old, new in paired(self.old.with_labels(self.units), self.new):
            factor = self.factors.get(new.header, 1) if new else 1
            now = {year: factor * x for year, x in new.total.items()} if new else {}
            kept = old.total.keys() - self.new.years if self.is_appended else set()
            for year in sorted((old.total.keys() | now.keys()) - kept):
                before, after = old.total.get(year), now.get(year)
                if before is None or after is None or not isclose(before, after):
                    yield Change(old.header, year, before, after)

    def _of_column(self, old: Measure, new: Measure) -> Iterator[Finding]:
        names = {"old": old.header, "new": new.header, "role": old.role}
        factor = factor_to(old.unit, new.unit, old.role)
        is_relative = old.role in _RELATIVE
        if is_relative and self.is_appended and factor_to(old.unit, new.unit, "") != 1:
            factor = None
        if factor is None and not _only_renamed(old, new):
            yield Finding("other_unit", names)
            return
        if factor and factor != 1 and self._is_labelled(new):
            yield Finding("relabelled", names)
            return
        self.factors[new.header] = factor = factor or 1.0
        if factor != 1:
            yield Finding("converted", names | {"factor": factor})
        elif old.header != new.header:
            yield Finding("renamed", names)
        yield from self._losses(old, new)
        for fleet in (x for x in old.values if x in new.values):
            now = {year: factor * value for year, value in new.values[fleet].items()}
            # An index's scale counts where it is joined to the old, or stands in for effort.
            has_scale = self.is_appended or (old.role == "index" and not self.new.has_effort)
            named = names | {"new": f"{new.header}: {fleet}"} if fleet else names
            may_jump = bool(fleet) and old.role == "catch"  # a small fleet's can
            for found in _of_values(old.values[fleet], now, named, is_relative and not has_scale):
                if not (may_jump and found.name in ("jump", "revised")):
                    yield found

    def _is_labelled(self, new: Measure) -> bool:
        """Whether the scenario's `units` already name the new unit."""
        label = {"catch": self.units.biomass, "effort": self.units.effort}.get(new.role, "")
        unit = unit_of(label)
        return bool(unit.mass or unit.effort) and factor_to(unit, new.unit, new.role) == 1

    def _losses(self, old: Measure, new: Measure) -> Iterator[Finding]:
        if blank := sorted(old.total.keys() & self.new.years - new.total.keys()):
            yield Finding("lost_values", {"old": old.header, "years": blank})
        expected = {max(self.old.years, default=0)} if self.is_appended else self.new.years
        gone = [
            fleet
            for fleet, values in old.values.items()
            if fleet not in new.values and any(values.get(year) for year in expected)
        ]
        if gone and ALL_FLEETS not in gone:
            yield Finding("lost_fleets", {"old": old.header, "names": gone})


def _only_renamed(old: Measure, new: Measure) -> bool:
    """The same figures under another word, as in another language."""
    shared = old.total.keys() & new.total.keys()
    return bool(shared) and median(abs(old.total[x] - new.total[x]) for x in shared) == 0


def _of_values(
    old: dict[int, float], new: dict[int, float], names: dict[str, Any], may_rescale: bool
) -> Iterator[Finding]:
    """Both are by year, and should be in one unit."""
    logs = {year: log(new[year] / x) for year, x in old.items() if x > 0 and new.get(year, 0) > 0}
    room = log(1 + (_REVISION_OF_INDEX if names["role"] in _RELATIVE else _REVISION))
    shift = median(logs.values()) if logs else 0.0
    scatter = median(abs(x - shift) for x in logs.values()) if logs else 0.0
    if scatter > room:
        typical = median(abs(exp(x) - 1) for x in logs.values())
        yield Finding("other_values", names | {"percent": round(100 * typical)})
        return
    if abs(shift) > log(1 + _REVISION):
        name = "rescaled_index" if may_rescale else "other_scale"
        yield Finding(name, names | {"factor": exp(shift)})
        if not may_rescale:
            return
    for year, moved in logs.items():
        if not 1 / _FALL < exp(moved - shift) < _FALL:
            yield Finding("revised", names | {"years": [year], "factor": exp(moved)})
    recent = [old[year] * exp(shift) for year in sorted(old) if old[year] > 0][-_RECENT:]
    for year in (x for x in new if recent and x > max(old) and new[x] > 0):
        nearest = min(max(new[year], min(recent)), max(recent))
        if not 1 / _FALL < new[year] / nearest < _RISE:
            yield Finding("jump", names | {"years": [year], "factor": new[year] / nearest})
