"""What is known of each index beyond its values: its CV, its timing, and whether it is a survey."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bionomic.data.reading.assembly.cvs import yearly_cvs
from bionomic.data.reading.assembly.yearly import Index
from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.files.findings import quoted
from bionomic.data.reading.meaning.errors import Errors
from bionomic.data.reading.meaning.records import Records
from bionomic.data.series import Latest, Series
from bionomic.data.words import is_survey
from bionomic.keys.errors import suggest


def with_details(
    series: Series,
    tables: Sequence[Records],
    origins: Mapping[str, Index],
    errors: Sequence[Errors],
    after: int | None,
    derived: bool,
) -> Series:
    """`after` is the place, in the origins' arrays, of the year after the last catch.

    Unless effort is `derived`, `cpue` is catch over effort, and no column of its own.
    """
    own = {name: x for name, x in origins.items() if name != "cpue" or derived}
    latest = {name: x.amounts.values[after] for name, x in own.items() if after is not None}
    latest = {name: float(value) for name, value in latest.items() if value > 0}
    for name in latest:
        said = (
            f"{quoted(name)} has a value for {series.year[-1] + 1}, after the last catch, which "
            "is kept."
        )
        own[name].records.table.findings.note("years", said)
    longer = {name: np.append(x, latest.get(name, np.nan)) for name, x in series.indices.items()}
    cvs = yearly_cvs(errors, longer, origins, np.append(series.year, series.year[-1] + 1))
    timing = {name: _timing(index) for name, index in own.items()}
    surveys = [x for x, at in own.items() if at.described.is_survey or is_survey(at.fleet)]
    for records in tables:
        for typed, when in records.source.timing.items():
            timing |= dict.fromkeys(_named(typed, "timing", records, series, own), when)
        for typed in records.source.surveys:
            surveys += _named(typed, "surveys", records, series, own)
    return replace(
        series,
        cv={name: cv[:-1] for name, cv in cvs.items()},
        timing={name: when for name, when in timing.items() if when},
        surveys=tuple(name for name in series.indices if name in surveys),
        latest={
            x: Latest(value, cvs[x][-1] if x in cvs else np.nan) for x, value in latest.items()
        },
    )


def _timing(index: Index) -> float:
    records = index.records
    own = np.isfinite(records.amounts[index.column].values)
    own &= np.array([index.fleet in ("", fleet) for fleet in records.fleet])
    when = round(float(records.fraction[own].mean()), 6)
    if when:
        said = f"by its decimal years, {quoted(index.name)} is taken at {when:.2g} of the year."
        records.table.findings.note("years", said)
    return when


def _named(
    typed: str, key: str, records: Records, series: Series, origins: Mapping[str, Index]
) -> list[str]:
    """The indices that a key means: those of its own table with that header, or any of that
    name."""
    beside = [
        name
        for name, index in origins.items()
        if index.records is records
        and key_of(typed) in map(key_of, (index.name, records.table.headers[index.column]))
    ]
    if not (names := beside or [name for name in series.indices if key_of(name) == key_of(typed)]):
        cause = f"there is no index {quoted(typed)}, which `{key}` names."
        records.table.findings.problem(cause, suggest(typed, series.indices))
    return names


def keys_for(
    records: Records, series: Series, origins: Mapping[str, Index], errors: Sequence[Errors]
) -> dict[str, Any]:
    """What `init` writes for a table, so that all that was recognised in it is used."""
    keys: dict[str, Any] = {}
    cvs: dict[str, Any] = {}
    names = {x for index in origins.values() for x in (index.name, index.described.header)}
    for each in errors:
        if each.records is records and not each.key and each.target in names:
            cvs.setdefault(each.target, each.headers if len(each.headers) > 1 else each.headers[0])
    if cvs:
        keys["columns"] = {"cv": cvs}
    if any(map(is_survey, records.table.findings.titles)) and records.roles.catch is None:
        named = [
            x for x, at in origins.items() if at.records is records and x not in series.surveys
        ]
        keys |= {"surveys": named} if named else {}
    several = series.fleets and (series.fleets.effort > 0).any(axis=0).sum() > 1
    if several and records.roles.effort is not None:
        keys["standardise"] = True
    return keys
