"""Which columns hold the errors of which index, and what kind of error."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bionomic.data.reading.meaning.evidence import error_in_title
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.terms.qualifiers import ENDS, ERRORS, qualifier, qualifiers, stem_of
from bionomic.data.reading.terms.vocabulary import is_bare_amount, role_of


class Errors(NamedTuple):
    """Columns that hold the error of the index, or of the column of indices, called `target`."""

    records: Records
    target: str
    columns: tuple[int, ...]
    key: str = ""  # under `columns`, if the scenario names them

    @property
    def headers(self) -> list[str]:
        return [self.records.table.headers[column] for column in self.columns]

    @property
    def level(self) -> int:
        """Of an interval, in per cent."""
        found = re.search(r"(?<!\d)(50|68|80|90|99)(?!\d)", self.headers[0])
        return int(found[1]) if found else 95

    @property
    def kind(self) -> str:
        """Of a single column: a `margin` of an interval, a CV in `percent`, or one of ERRORS."""
        header = self.headers[0]
        said = found.kind if (found := qualifier(header)) and found.kind in ERRORS else None
        if self.key == "se":
            return "se"
        if re.search(r"±|\+/-|\b(ci|margin|moe)\b", header.lower().replace("_", " ")):
            return "margin"
        if not said and re.search(r"\b(sd|stdev|std)\b", stem_of(header)):
            return "se"
        kind = said or error_in_title(self.records) or "cv"
        return "percent" if kind == "cv" and re.search(r"%|\b(pse|pct)\b", header.lower()) else kind


def find(tables: Sequence[Records]) -> list[Errors]:
    found: list[Errors] = []
    for records in tables:
        names, table = records.source.columns, records.table
        for key, given in (("cv", names.cv), ("se", names.se)):
            for target, headers in (given or {}).items():
                listed = [headers] if isinstance(headers, str) else headers
                columns = tuple(table.column(x, f"columns.{key}") or 0 for x in listed)
                found.append(Errors(records, target, columns, key))
        taken = {c for errors in found if errors.records is records for c in errors.columns}
        found += _recognised(records, [c for c in records.roles.errors if c not in taken], tables)
    return found


def _recognised(
    records: Records, columns: list[int], tables: Sequence[Records]
) -> Iterator[Errors]:
    headers = records.table.headers
    described = {c: q for c, q in qualifiers(headers).items() if c in columns}
    for index, ends in records.roles.intervals.items():
        if ends[0] in columns:
            yield Errors(records, headers[index], ends)
    for column in columns:
        kind, stem = described.get(column) or ("", stem_of(headers[column]))
        own: tuple[int, ...] = (column,)
        if kind == ENDS[0]:
            uppers = [c for c, q in described.items() if q == (ENDS[1], stem) and c > column - 2]
            own += tuple(uppers[:1])
        by_title = not kind and all(column not in x for x in records.roles.intervals.values())
        is_error = kind in ERRORS or len(own) == 2 or by_title
        if is_error and (target := _target(records, column, stem, tables)):
            yield Errors(records, target, own)


def _target(records: Records, column: int, stem: str, tables: Sequence[Records]) -> str | None:
    """The index that the rest of the header names; or, if it names nothing, the one on its left."""
    roles, said = records.roles, set(stem.split())
    holding = [x for x in ([records] if roles.amounts else tables) if x.roles.indices]
    headers = list(dict.fromkeys(x.table.headers[c] for x in holding for c in x.roles.indices))
    for name in (*headers, *dict.fromkeys(fleet for x in holding for fleet in x.fleet)):
        if stem and stem in (stem_of(name), stem_of(re.sub(r"\(.*\)", "", name))):
            return name
    if len(within := [x for x in headers if said and said <= set(stem_of(x).split())]) == 1:
        return within[0]
    if stem and role_of(stem) not in ("cpue", "index") and not is_bare_amount(stem):
        return None
    if (left := max((c for c in roles.amounts if c < column), default=None)) in roles.indices:
        return records.table.headers[left]
    return headers[0] if len(headers) == 1 and roles.catch is None else None
