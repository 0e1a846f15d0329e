"""Each index's yearly CV, from CVs, standard errors or 95% intervals in any of the tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from bionomic.data.reading.assembly.yearly import Index
from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.findings import as_list, as_yaml, quoted
from bionomic.data.reading.meaning.evidence import error_in_title
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.terms.qualifiers import ENDS, ERRORS, qualifier, qualifiers, stem_of
from bionomic.data.reading.terms.vocabulary import is_bare_amount, role_of
from bionomic.keys.errors import suggest
from bionomic.numerics.arrays import Array, Integers

_KINDS = {
    "cv": "CV",
    "se": "standard error",
    "log_se": "standard error of the logarithm",
    "interval": "interval",
}


class Errors(NamedTuple):
    """Columns that hold the error of the index, or of the column of indices, called `target`."""

    records: Records
    target: str
    columns: tuple[int, ...]
    key: str = ""  # under `columns`, if the scenario names them

    @property
    def headers(self) -> list[str]:
        return [self.records.table.headers[column] for column in self.columns]


def find(tables: Sequence[Records], origins: Mapping[str, Index]) -> list[Errors]:
    found: list[Errors] = []
    for records in tables:
        names, table = records.source.columns, records.table
        for key, given in (("cv", names.cv), ("se", names.se)):
            for target, headers in (given or {}).items():
                listed = [headers] if isinstance(headers, str) else headers
                columns = tuple(table.column(x, f"columns.{key}") or 0 for x in listed)
                found.append(Errors(records, target, columns, key))
        taken = {c for errors in found if errors.records is records for c in errors.columns}
        found += _recognised(records, [c for c in records.roles.errors if c not in taken], origins)
    return found


def _recognised(
    records: Records, columns: list[int], origins: Mapping[str, Index]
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
            own += tuple(
                c for c, q in described.items() if q == (ENDS[1], stem) and c > column - 2
            )[:1]
        by_title = not kind and all(column not in x for x in records.roles.intervals.values())
        if (kind in ERRORS or len(own) == 2 or by_title) and (
            target := _target(records, column, stem, origins)
        ):
            yield Errors(records, target, own)


def _header(index: Index) -> str:
    return index.records.table.headers[index.column]


def _target(records: Records, column: int, stem: str, origins: Mapping[str, Index]) -> str | None:
    """The index that the rest of the header names; or, if it names nothing, the one on its left."""
    beside = {name: x for name, x in origins.items() if x.records is records}
    choices = beside or ({} if records.roles.amounts else origins)
    for index in choices.values():
        for name in (_header(index), index.name):
            if stem and stem in (stem_of(name), stem_of(re.sub(r"\(.*\)", "", name))):
                return name
    said = set(stem.split())
    within = {
        _header(x) for x in choices.values() if said and said <= set(stem_of(_header(x)).split())
    }
    if len(within) == 1:
        return within.pop()
    if stem and role_of(stem) not in ("cpue", "index") and not is_bare_amount(stem):
        return None
    left = [x for x in beside.values() if x.column < column]
    nearest = max(left, key=lambda x: x.column) if left else None
    if nearest and not any(nearest.column < c < column for c in records.roles.amounts):
        return _header(nearest)
    only = {_header(index) for index in choices.values()}
    return (
        only.pop() if len(only) == 1 and not (beside and records.roles.catch is not None) else None
    )


def yearly_cvs(
    found: Sequence[Errors],
    indices: Mapping[str, Array],
    origins: Mapping[str, Index],
    years: Integers,
) -> dict[str, Array]:
    """The CVs that the scenario names, by index and over `years`. The others get a note."""
    cvs = {}
    for errors in found:
        table, wanted = errors.records.table, key_of(errors.target)
        names = [x for x in indices if key_of(x) == wanted and (x in origins or len(indices) == 1)]
        by_header = [
            x for x, at in origins.items() if wanted in map(key_of, (_header(at), at.name))
        ]
        beside = [x for x in by_header if origins[x].records is errors.records]
        if not (
            names := beside or names or by_header or [x for x in indices if key_of(x) == wanted]
        ):
            cause = (
                f"there is no index {quoted(errors.target)}, which `columns.{errors.key}` names."
            )
            table.findings.problem(cause, suggest(errors.target, indices))
        for name in names:
            fleet = origins[name].fleet if name in origins else ""
            values = [_by_year(errors.records, c, fleet, years) for c in errors.columns]
            kind, cv = _as_cv(errors, values, indices[name], bool(beside))
            said = f"{table.named(*errors.columns)} is the {_KINDS[kind]} of {quoted(name)}"
            if not errors.key:
                key = f"columns: {{cv: {{{as_yaml(errors.target)}: {as_list(errors.headers)}}}}}"
                table.findings.note("column", f"{said}. To weigh the years by it, set `{key}`.")
            elif np.any(cv < 0):
                table.findings.problem(
                    f"{said}, but gives a CV below 0.",
                    "Give the lower end first, and no negative error.",
                )
            else:
                cvs[name] = np.where(np.isnan(indices[name]), np.nan, cv)
                typical = (
                    np.median(cv[np.isfinite(cvs[name])])
                    if np.isfinite(cvs[name]).any()
                    else np.nan
                )
                table.findings.note(
                    "column", f"{said}, and weighs its years: a typical CV is {typical:.2g}."
                )
    return cvs


def _by_year(records: Records, column: int, fleet: str, years: Integers) -> Array:
    values, result = records.amounts[column].values, np.full(years.size, np.nan)
    own = np.array([not (fleet and x) or key_of(x) == key_of(fleet) for x in records.fleet])
    own &= np.isfinite(values) & np.isin(records.year, years)
    result[records.year[own] - years[0]] = values[own]
    return result


def _as_cv(errors: Errors, values: list[Array], index: Array, beside: bool) -> tuple[str, Array]:
    level = re.search(r"(?<!\d)(50|68|80|90|99)(?!\d)", errors.headers[0])
    width = 2 * NormalDist().inv_cdf(0.5 + int(level[1] if level else 95) / 200)
    if len(values) == 2:
        low, high = values
        # An interval that is even about its estimate is normal, and any other lognormal.
        normal = (low <= 0) | (np.abs(high + low - 2 * index) < 0.02 * (high - low))
        log_sd = np.log(np.where(normal | (high <= 0), 1, high / np.where(normal, 1, low))) / width
        spread = np.sign(log_sd) * np.sqrt(np.expm1(np.minimum(log_sd**2, 50)))
        return "interval", np.where(normal, (high - low) / width / index, spread)
    (error,), header = values, errors.headers[0]
    if errors.key != "se" and re.search(
        r"±|\+/-|\b(ci|margin|moe)\b", header.lower().replace("_", " ")
    ):
        return "interval", 2 * error / width / index
    known = np.isfinite(error / index)
    typical = np.median(error[known]) if known.any() else 0
    said = found.kind if (found := qualifier(header)) and found.kind in ERRORS else None
    if not said and re.search(r"\b(sd|stdev|std)\b", stem_of(header)):
        said = "se"
    kind = "se" if errors.key == "se" else said or error_in_title(errors.records) or "cv"
    # In a file of their own, "standard errors" are often those of the logarithm, as JABBA's are.
    if kind == "se" and errors.key != "se" and not beside and 0 < typical < 1.5:
        # An error in the index's own units rises and falls with it, and gives a credible CV.
        natural = (error / index)[known & (error > 0)]
        steady = np.std(np.log(error[known & (error > 0)])) < np.std(np.log(natural))
        if not (0.1 if steady else 0.02) < np.median(natural) < 1.5:
            kind = "log_se"
            errors.records.table.findings.note(
                "warning" if errors.key else "column",
                f"{quoted(header)} does not look to be in its index's units, and was read as the "
                "standard error of the logarithm. If it is in those units, set "
                f"`columns: {{se: {{{as_yaml(errors.target)}: {as_yaml(header)}}}}}`.",
            )
    if kind == "cv":
        return kind, error / (
            100 if typical > 2 or re.search(r"%|\b(pse|pct)\b", header.lower()) else 1
        )
    return kind, error / index if kind == "se" else np.sqrt(np.expm1(np.minimum(error**2, 50)))
