"""Which column is the catch, the effort or an index, where no header says so."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bionomic.data.reading.files.cells import key_of
from bionomic.data.reading.files.doubts import Choice, Doubt, Keys, merged, with_others
from bionomic.data.reading.layout.gears import IN_COLUMNS
from bionomic.data.reading.layout.numerals import is_blank, rough_size
from bionomic.data.reading.layout.shapes import VALUE
from bionomic.data.reading.meaning.records import Records
from bionomic.data.reading.meaning.roles import counts_rows, which_above
from bionomic.data.reading.terms import vocabulary
from bionomic.data.reading.terms.qualifiers import qualifiers
from bionomic.data.reading.terms.units import effort_unit, unit_of
from bionomic.data.reading.terms.vocabulary import is_bare_amount, is_no_abundance, role_of
from bionomic.data.series import FEWEST_CATCHES
from bionomic.data.words import words_in
from bionomic.keys.errors import InputError
from bionomic.numerics.arrays import Array

_SERIES = 5  # values
_SAMPLE = 500  # rows
_IN_STEP = 0.02  # the spread of a ratio to the catch, over that of the catch
_MOST_MEASURES = 8  # that a column of them is likely to name
_ABUNDANCE = {"stock", "biomass", "abundance", "ssb", "recruits", "recruitment"}
_DIGITS = re.compile(r"\W*\d")


def _title(records: Records) -> str | None:
    return vocabulary.title_role(records.findings.titles)


def _candidates(records: Records, role: str, like: Sequence[str] = ()) -> list[str]:
    """The headers that could have a role, likeliest first. `like` are another table's catches."""
    table, roles = records.table, records.roles
    described, rows = qualifiers(table.headers), records.rows
    columns = records.spare + (roles.indices if roles.guessed else [])
    value = roles.money.get("value")
    if roles.catch is None and value is not None:  # `OBS_VALUE` is money only beside a catch
        columns += [] if unit_of(table.with_unit(value), True).currency else [value]

    def varies(column: int) -> bool:
        """One value throughout is a code, and no measurement."""
        filled = (x for row in rows if not is_blank(x := row.cell(column)))
        first = next(filled, None)
        return first is not None and (len(rows) < 3 or any(x != first for x in filled))

    def rank(column: int) -> tuple[float, ...]:
        header, unit = table.headers[column], unit_of(table.with_unit(column))
        is_mass = bool(unit.mass) or is_bare_amount(header)
        is_odd = is_no_abundance(header) and not is_bare_amount(header)
        is_alike = key_of(header) in map(key_of, like)
        if role == "catch":
            size = unit.kilograms or 0
            return is_odd, not vocabulary.is_total(header), not is_mass, -size
        if role == "effort":
            return not is_alike, not _says_effort(header), is_odd, is_mass
        return not is_alike, is_odd, not words_in(header) & _ABUNDANCE

    free = [
        c
        for c in sorted(set(columns))
        if c not in described and role_of(table.headers[c]) not in ("year", *vocabulary.PERIODS)
        if table.headers.count(table.headers[c]) == 1 and varies(c)
        if not _measures_nothing(records, c)
        if role == "catch" or not _restates_the_catch(records, c)
    ]
    return [table.headers[c] for c in sorted(free, key=rank)]


def _measures_nothing(records: Records, column: int) -> bool:
    """A record's number, or a column that only says its date again, as its decade does."""
    rows, roles = records.rows, records.roles
    if len(rows) < _SERIES or not all(row.text(column).isdecimal() for row in rows):
        return False
    texts = [row.text(column) for row in rows]
    if "id" in words_in(records.table.headers[column]) and len(set(texts)) == len(texts):
        return True
    dates = [[row.text(c) for row in rows] for c in (roles.year, *roles.periods)]
    decades = [f"{year[:3]}0" for year in dates[0]]
    return texts in (*dates, decades)


def _restates_the_catch(records: Records, column: int) -> bool:
    """The same fish in pounds, or gutted, are neither effort nor an index."""
    if (catch := records.roles.catch) is None:
        return False
    rows = records.rows[:_SAMPLE]
    sizes = np.array([[rough_size(row.cell(c)) for c in (catch, column)] for row in rows])
    sizes = sizes[(sizes > 0).all(axis=1)]
    if len(set(sizes[:, 0])) < _SERIES:
        return False
    logs = np.log(sizes)
    return bool(np.std(logs[:, 1] - logs[:, 0]) < _IN_STEP * np.std(logs[:, 0]))


def _says_effort(header: str) -> bool:
    return role_of(header) == "effort" or bool(effort_unit(header))


def _naming(records: Records, role: str, headers: Sequence[str]) -> list[Choice]:
    """For an index, the key keeps those that the table already has."""
    kept, is_across = _known_indices(records), records.table.form == "across"
    return [
        Choice(
            x,
            {"columns": {role: [*kept, x] if role == "index" else x}},
            "figures_across" if is_across and x == VALUE else "",
        )
        for x in headers
    ]


def _known_indices(records: Records) -> list[str]:
    roles = records.roles
    known = [] if roles.guessed else [c for c in roles.indices if c not in roles.cpue]
    return [records.table.headers[c] for c in known]


def no_catch(tables: Sequence[Records]) -> InputError:
    def rank(at: int) -> tuple[bool, bool, bool]:
        own = tables[at]
        is_known = bool(own.roles.amounts) and not own.roles.guessed
        return _title(own) != "catch", _title(own) is not None, is_known

    order = sorted(range(len(tables)), key=rank)
    records, choices = tables[order[0]], []
    for at in order:
        own = _naming(tables[at], "catch", _candidates(tables[at], "catch"))
        under = tables[at].findings.name if tables[1:] else ""
        choices += [replace(x, under=under, at=None if at == order[0] else at) for x in own]
    headers = _candidates(records, "catch")
    alike = {(unit_of(x).kilograms, vocabulary.money_of(x)) for x in headers}
    has_total = any(map(vocabulary.is_total, headers))
    may_be_parts = bool(headers[1:]) and len(alike) == 1 and not has_total
    are_fleets = all(map(vocabulary.names_a_fleet, headers))
    if may_be_parts and (are_fleets or _title(records) == "catch" or unit_of(headers[0]).mass):
        every = Choice("", {"columns": {"catch": headers}}, "all_together")
        choices = [every, *choices] if are_fleets else with_others(choices, [every])
    if above := which_above(records.table, range(len(records.table.headers))):
        cause = f"no column of catches was found among {records.table.listed}."
        return records.findings.fatal(cause, above, records.table.line)
    read = {x.findings.sheet for x in tables if x.source.file == records.source.file}
    unread = [x for x in records.findings.sheets if x not in read]
    choices += [Choice(x, {}, "in_sheet", also=({"sheet": x},)) for x in unread]
    each = IN_COLUMNS if may_be_parts and _title(records) == "catch" else ""
    doubt = Doubt("which_catch", choices, several=True, each=each)
    cause = f"no column of catches was found among {records.table.listed}."
    remedy = doubt if choices else "Add a column headed `catch`."
    return records.findings.fatal(cause, remedy, records.table.line)


def effort_or_index(records: Records, main: Records, neither: Choice | None = None) -> Doubt:
    """One question at a time. An empty `effort` or `index` says that the other is to be asked."""
    names, roles, like = records.source.columns, records.roles, main.source.columns.headers()
    efforts, indices = (_candidates(records, x, like.get("catch", ())) for x in ("effort", "index"))
    picks = {"effort": _naming(records, "effort", efforts)}
    picks["index"] = _naming(records, "index", indices)
    for role, own in picks.items():
        own += _among_other_rows(records, role)
    if indices[1:] and records is not main:
        picks["index"].insert(0, Choice("", {"columns": {"index": indices}}, "each_an_index"))
    is_open = {"effort": names.effort is None and roles.effort is None}
    is_open["index"] = names.index is None and (roles.effort is not None or not roles.cpue)
    is_effort = _title(records) == "effort" or any(map(_says_effort, efforts))
    index_first = records is not main and (roles.guessed or not is_effort)
    index_first = index_first or (not is_effort and any(words_in(x) & _ABUNDANCE for x in indices))
    order = ["index", "effort"] if index_first else ["effort", "index"]
    role, *other = [x for x in order if is_open[x] and picks[x]] or ["effort"]
    others = [Choice("", {"columns": {role: []}}, f"but_{x}") for x in other]
    choices = with_others(
        picks[role] if is_open[role] else [], others + ([neither] if neither else [])
    )
    if records is main:
        choices += _more_catch(records)
    # Among the many columns of an export, a number under an unknown header is more often a code.
    is_export = bool(records.source.sum_over) and not is_effort and not index_first
    if neither and (is_export or not _is_promising(records)):
        choices.sort(key=lambda x: x != neither)
    return Doubt(f"which_{role}", choices, several=role == "index" or records is not main)


def _more_catch(records: Records) -> list[Choice]:
    """Columns that were not read may be further parts of the catch, such as the anglers'."""
    table, catch = records.table, records.roles.catch
    if catch is None or table.shared is not None or records.source.columns.catch:
        return []
    own, size = table.headers[catch], unit_of(table.with_unit(catch)).kilograms
    parts = [
        x
        for x in _candidates(records, "effort")
        if not (_says_effort(x) or vocabulary.is_total(x) or words_in(x) & _ABUNDANCE)
        if vocabulary.may_be_a_catch(x) or words_in(x) & {"discards", "discard"}
        if unit_of(x).kilograms in (None, size)
    ]
    if not parts or vocabulary.is_total(own):
        return []
    groups = [parts, *([x] for x in parts if parts[1:])]
    return [Choice(", ".join(x), {"columns": {"catch": [own, *x]}}, "more_catch") for x in groups]


def _is_promising(records: Records) -> bool:
    """Whether any column could well be effort or an index, and not only weather or the like."""
    headers = _candidates(records, "index")
    likely = (_says_effort(x) or is_bare_amount(x) or not is_no_abundance(x) for x in headers)
    return _title(records) != "other" and any(likely)


def _among_other_rows(records: Records, role: str) -> list[Choice]:
    """Where one column holds every figure, another may say which are effort or an index."""
    table, source, catch = records.table, records.source, records.source.columns.catch
    if not isinstance(catch, str) or unit_of(catch).mass or records.spare:
        return []
    keys = source.model_dump(mode="json", exclude_unset=True, exclude={"file"})
    keys["columns"] = {k: x for k, x in keys["columns"].items() if k in ("year", "month", "fleet")}
    choices = []
    for header, values in table.held.items():
        is_open = role_of(header) in (None, "unit") and not vocabulary.names_stocks(header)
        if is_open and len(values) <= _MOST_MEASURES:
            chosen = set(map(key_of, source.kept(header)))
            for value in (x for x in values if x and key_of(x) not in chosen):
                own = merged(keys, {"where": {header: value}, "columns": {role: catch}})
                choices.append(Choice(value, {}, under=header, also=(own,)))
    return choices


def ask_about_unused(main: Records, tables: Sequence[Records]) -> None:
    """Numbers beside the catch that nothing has a use for may be the effort or an index."""
    roles, names = main.roles, main.source.columns
    if any(x.roles.amounts for x in tables if x is not main):
        return
    lacks_effort = roles.effort is None and names.effort is None
    possible = [
        x
        for x in _candidates(main, "index")
        if (lacks_effort and _says_effort(x)) or not (is_no_abundance(x) or is_bare_amount(x))
    ]
    none: Keys = {"effort": []} if lacks_effort else {}
    if names.index is None and (roles.effort is not None or not roles.cpue):
        none["index"] = _known_indices(main)
    if possible and none:
        doubt = effort_or_index(main, main)
        choices = [Choice("", {"columns": none}, "none_of_these"), *doubt.choices]
        main.findings.doubt(replace(doubt, choices=choices, is_safe=True))


def check_gives_something(records: Records, main: Records) -> None:
    roles, table = records.roles, records.table
    if not (roles.amounts or roles.extras or roles.set_aside):
        doubt = effort_or_index(records, main)
        cause = f"no catch, effort or index was found among {table.listed}."
        remedy = "Give effort or an index, and list only the files that are needed."
        if doubt.choices and _is_promising(records):
            table.findings.problem(cause, doubt, table.line)
        else:  # still asked, but no refusal suggests it
            table.findings.problem(cause, remedy, table.line)
            table.findings.doubt(doubt)


def check_catches_alone(main: Records, tables: Sequence[Records], catch: Array) -> None:
    """Catches alone will do, but never because effort or an index went unread."""
    lacking = "there is a catch, but no effort and no index of abundance in the same years."
    alone = Choice("", {"columns": {"index": []}}, "catches_alone")
    years = int(np.sum(catch > 0))
    if unread := [x for x in tables if _may_have_index(x)]:
        doubt = effort_or_index(unread[0], main, alone)
        unread[0].findings.problem(f"{lacking} Its columns are {unread[0].table.listed}.", doubt)
    elif years < FEWEST_CATCHES:
        need = f"Catches alone need {FEWEST_CATCHES} years with a catch, and these have {years}."
        doubt = effort_or_index(main, main)
        remedy = "Give effort or an index, under those headers, here or in another file."
        main.findings.problem(f"{lacking} {need}", doubt if doubt.choices else remedy)
    else:
        main.findings.warn(
            "there is no index of abundance and no effort, only catches. Only the `calibrated` fit "
            "can use catches alone, and its answer is much more uncertain."
        )
        if main.source.columns.index is None and _among_other_rows(main, "index"):
            doubt = effort_or_index(main, main)
            main.findings.doubt(replace(doubt, choices=[alone, *doubt.choices], is_safe=True))


def _may_have_index(records: Records) -> bool:
    """Whether a table that gave no effort and no index holds numbers that could be either."""
    if records.source.columns.index == ():
        return False
    table, roles = records.table, records.roles
    if any(np.any(records.amounts[c].values > 0) for c in roles.amounts if c != roles.catch):
        return True
    rows = records.rows

    def is_series(column: int) -> bool:
        """Whatever its header, and however many of its cells are words. A few strays are not."""
        cells = {text for text in {row.text(column) for row in rows} if _DIGITS.match(text)}
        enough = len(cells) >= (2 if table.headers[column] else _SERIES)
        return enough and not counts_rows(rows, column)

    keyed = set(map(key_of, (*records.source.where, *records.source.sum_over)))
    unread = set(range(len(table.headers))) - {*roles.used, *roles.money.values(), *roles.periods}
    unread = {c for c in unread if key_of(table.headers[c]) not in keyed}
    unread = {c for c in unread if not _restates_the_catch(records, c)}
    unread = {c for c in unread if not _measures_nothing(records, c)}
    return any(is_series(c) for c in unread if not vocabulary.money_of(table.headers[c]))
