"""Each index's yearly CV, from CVs, standard errors or intervals in any of the tables."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist

import numpy as np

from bionomic.data.reading.assembly.yearly import Index
from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.files.findings import as_list, as_yaml, quoted
from bionomic.data.reading.meaning.errors import Errors
from bionomic.data.reading.meaning.records import Records
from bionomic.keys.errors import suggest
from bionomic.numerics.arrays import Array, Integers

_KINDS = {
    "cv": "CV",
    "se": "standard error",
    "log_se": "standard error of the logarithm",
    "interval": "interval",
}


# By whether the errors stand beside their index, and whether they ignore its size.
_LEAST_CV = {(True, False): 0.005, (True, True): 0.02, (False, False): 0.02, (False, True): 0.1}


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
            x for x, at in origins.items() if wanted in map(key_of, (at.described.header, at.name))
        ]
        beside = [x for x in by_header if origins[x].records is errors.records]
        names = beside or names or by_header or [x for x in indices if key_of(x) == wanted]
        if errors.key and not names:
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
    width = 2 * NormalDist().inv_cdf(0.5 + errors.level / 200)
    if len(values) == 2:
        low, high = values
        # An interval that is even about its estimate is normal, and any other lognormal.
        normal = (low <= 0) | (np.abs(high + low - 2 * index) < 0.02 * (high - low))
        log_sd = np.log(np.where(normal | (high <= 0), 1, high / np.where(normal, 1, low))) / width
        spread = np.sign(log_sd) * np.sqrt(np.expm1(np.minimum(log_sd**2, 50)))
        return "interval", np.where(normal, (high - low) / width / index, spread)
    (error,), kind = values, errors.kind
    if kind == "margin":
        return "interval", 2 * error / width / index
    known = np.isfinite(error / index) & (error > 0)
    typical = np.median(error[known]) if known.any() else 0
    if kind in ("cv", "percent"):
        return "cv", error / (100 if typical > 2 or kind == "percent" else 1)
    # "Standard errors" are often those of the logarithm, as JABBA's are.
    if kind == "se" and errors.key != "se" and 0 < typical < 1.5:
        # An error in the index's own units rises and falls with it, and gives a credible CV.
        natural = (error / index)[known]
        is_steady = np.std(np.log(error[known])) <= np.std(np.log(natural))
        if not _LEAST_CV[beside, bool(is_steady)] < np.median(natural) < 1.5:
            kind, header = "log_se", errors.headers[0]
            errors.records.table.findings.note(
                "warning" if errors.key else "column",
                f"{quoted(header)} does not look to be in its index's units, and was read as the "
                "standard error of the logarithm. If it is in those units, set "
                f"`columns: {{se: {{{as_yaml(errors.target)}: {as_yaml(header)}}}}}`.",
            )
    return kind, error / index if kind == "se" else np.sqrt(np.expm1(np.minimum(error**2, 50)))
