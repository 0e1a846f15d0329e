"""Which column of a yearly table is what."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from bionomic.data.reading.files.cells import Row, key_of
from bionomic.data.reading.files.doubts import Choice, Doubt, as_keys, as_yaml, with_others
from bionomic.data.reading.files.findings import quoted
from bionomic.data.reading.files.source import ColumnNames
from bionomic.data.reading.layout import above
from bionomic.data.reading.layout.gears import IN_COLUMNS
from bionomic.data.reading.layout.numerals import holds_numbers, in_plain_form, is_blank
from bionomic.data.reading.layout.table import Table
from bionomic.data.reading.terms import vocabulary
from bionomic.data.reading.terms.qualifiers import qualifiers
from bionomic.data.reading.terms.units import effort_unit, unit_of
from bionomic.data.reading.terms.vocabulary import is_no_abundance, meaning_of, money_of, role_of
from bionomic.data.words import words_in


@dataclass
class Roles:
    """Column numbers. `cpue` are those of the `indices` that only a header calls catch rates."""

    year: int
    catch: int | None = None
    effort: int | None = None
    indices: list[int] = field(default_factory=list)
    cpue: list[int] = field(default_factory=list)
    fleet: list[int] = field(default_factory=list)
    gears: list[int] = field(default_factory=list)  # those of them that name true fleets
    periods: list[int] = field(default_factory=list)  # months, quarters or dates
    effort_unit: int | None = None
    money: dict[str, int] = field(default_factory=dict)
    unread: dict[str, list[str]] = field(default_factory=dict)  # why a kind of money was left out
    errors: list[int] = field(default_factory=list)  # CVs, standard errors and interval ends
    intervals: dict[int, tuple[int, int]] = field(default_factory=dict)  # told by values, by index
    has_capacity: bool = False  # such as boats, which are effort only if nothing else is
    set_aside: bool = False  # the table gives nothing, and a note has said why
    guessed: bool = False  # the `indices` have no header that says so

    @property
    def amounts(self) -> list[int]:
        return [column for column in (self.catch, self.effort, *self.indices) if column is not None]

    @property
    def extras(self) -> list[int]:
        return [*self.money.values(), *self.errors]

    @property
    def used(self) -> list[int]:
        return [self.year, *self.amounts, *self.fleet]


def declared_columns(table: Table, names: ColumnNames) -> dict[str, list[int]]:
    """The columns that the scenario names, by role."""
    declared: dict[str, list[int]] = {}
    for role, headers in names.headers().items():
        turned = table.shared is not None and role in ("catch", "effort")
        if (
            turned
            and headers
            and not any(key_of(header) == key_of(headers[0]) for header in table.headers)
        ):
            continue  # its columns are now rows
        found = (table.column(header, f"columns.{role}") for header in headers)
        declared[role] = [column for column in found if column is not None]
    taken = [c for role, own in declared.items() for c in (set(own) if role == "cv" else own)]
    for column in {column for column in taken if taken.count(column) > 1}:
        cause = f"`columns` names {table.named(column)} twice."
        table.findings.problem(cause, "Give each column one role.")
    return declared


def pick(table: Table, role: str, free: Sequence[int]) -> int | None:
    """The one column whose header names a role most plainly."""
    meanings = {column: meaning_of(table.headers[column]) for column in free}
    ranks = {column: m.vagueness for column, m in meanings.items() if m and m.role == role}
    if not (best := [column for column, rank in ranks.items() if rank == min(ranks.values())]):
        return None
    others = [c for c in ranks if c not in best and ranks[c] < vocabulary.CAPACITY]
    if ranks[best[0]] == 2:  # "Catch Japan" may be a part of "Total", or of "Tonnes"
        unknown = [(c, table.headers[c]) for c in free if not meanings[c]]
        others += [c for c, x in unknown if vocabulary.is_total(x) or vocabulary.is_bare_amount(x)]
    headers, name = [table.headers[column] for column in best], table.named(*best)
    choices = [Choice(x, {"columns": {role: x}}) for x in (table.headers[c] for c in best + others)]
    doubt = Doubt(f"which_{role}", choices, several=role == "catch")
    if len(best) > 1:
        remedy: str | Doubt = doubt
        if len(set(map(key_of, headers))) == 1:
            remedy = which_above(table, best) or "Give each a header of its own."
        elif role == "catch" and ranks[best[0]] == 2:
            if len({unit_of(table.with_unit(column)).kilograms for column in best}) == 1:
                every = Choice("", {"columns": {"catch": headers}}, "all_together")
                remedy = replace(doubt, choices=with_others(choices, [every]), each=IN_COLUMNS)
        elif role == "effort" and any(words_in(x) & vocabulary.ONLY_GEARS for x in headers):
            remedy = (
                "A gear's effort goes with that gear's catch, and never with the total. Add a "
                "column of catch for each of these gears."
            )
        table.findings.problem(f"{name} could each be the {role}.", remedy, table.line)
    elif role != "year" and others:
        said = f"the {role} is {name}, without {table.named(*others)}."
        table.findings.warn(f"{said} To confirm it, set `{as_keys(choices[0].keys)}`.")
        table.findings.doubt(replace(doubt, is_safe=True))
    return best[0]


def which_above(table: Table, columns: Iterable[int]) -> Doubt | None:
    alike = [c for c in columns if table.headers.count(table.headers[c]) > 1]
    return above.which_columns(table.names_above, alike)


def assign(
    table: Table, rows: Sequence[Row], year: int, declared: dict[str, list[int]], lacks_index: bool
) -> Roles:
    """Roles by the scenario first, then by header, then by the table's name. `rows` are those that
    have a year. `lacks_index` says that no table has given effort or an index."""
    if not any(declared.values()) and _has_derived_effort(table, rows):
        table.findings.note("skipped", "`effort` is catch over the first index, and is not needed.")
        return Roles(year, catch=1, indices=list(range(3, len(table.headers))))
    taken = {year} | {column for columns in declared.values() for column in columns}
    described = qualifiers(table.headers)
    free = [c for c, header in enumerate(table.headers) if header and c not in taken]
    by_header = {c: _role(table, rows, c) for c in free if c not in described}
    title = vocabulary.title_role(table.findings.titles)

    def having(*names: str | None) -> list[int]:
        return [column for column, role in by_header.items() if role in names]

    roles = Roles(year, cpue=having("cpue"), indices=having("cpue", "index"))
    roles.fleet = declared.get("fleet", having("fleet"))
    fleets = [c for c in table.having("fleet") if "class" not in words_in(table.headers[c])]
    roles.gears = [c for c in roles.fleet if c in fleets]
    periods = [c for c in table.having(*vocabulary.PERIODS) if c not in taken - set(roles.fleet)]
    roles.periods = declared.get("month") or periods
    roles.catch = _one(table, "catch", declared, having("catch", None))
    unknown = [c for c in having(None) if holds_numbers(rows, c) and not counts_rows(rows, c)]
    surveyed = title == "index" and any(not is_no_abundance(table.headers[c]) for c in unknown)
    alone = roles.catch is None and not roles.indices and not surveyed and "index" not in declared
    efforts, roles.has_capacity = having("effort", None), bool(having("capacity"))
    if alone or (lacks_index and roles.catch is not None):
        efforts = having("effort", "capacity", None)
    roles.effort = _one(table, "effort", declared, efforts)
    if "index" in declared:
        checked = roles.cpue if roles.catch is not None and roles.effort is not None else []
        roles.indices, roles.cpue = declared["index"] + checked, checked
    if roles.catch is None and roles.effort is not None and "effort" not in declared:
        sampled = meaning_of(table.headers[roles.effort]) != ("effort", 0)
        if roles.indices or (surveyed and sampled):
            table.findings.warn(
                f"{table.named(roles.effort)} was not used, because the table also has an index, "
                "so it may be a survey's effort. If it is the fishery's, set `columns: "
                f"{{effort: {as_yaml(table.headers[roles.effort])}}}`."
            )
            roles.effort = None
    roles.errors = list(dict.fromkeys(declared.get("cv", []) + declared.get("se", [])))
    if not roles.amounts and "index" not in declared:
        _assign_unrecognised(table, roles, unknown, title)
    if roles.catch is not None and unit_of(table.with_unit(roles.catch)).currency:
        cause = f"{quoted(table.with_unit(roles.catch))} is money, and so is not the catch."
        remedy = "Give the catch by weight, in a column of its own."
        table.findings.problem(cause, remedy, table.line)
    errors = [c for c in described if described[c].kind != "other" and c in free]
    roles.errors += [c for c in errors if holds_numbers(rows, c)]
    roles.effort_unit = _effort_unit(table, rows, having("effort_unit", "unit"), roles)
    units = [c for c in having(None) if vocabulary.names_a_unit(table.headers[c])]
    free = [c for c in having(None) if c not in units or holds_numbers(rows, c)]
    free = [c for c in free if c not in roles.used]
    _assign_money(table, roles, declared, free, title)
    return roles


def _one(table: Table, role: str, declared: dict[str, list[int]], free: list[int]) -> int | None:
    return next(iter(declared[role]), None) if role in declared else pick(table, role, free)


def _role(table: Table, rows: Sequence[Row], column: int) -> str | None:
    """The header's role, unless the cells or a neighbour show that it has another."""
    header = table.headers[column]
    if vocabulary.describes_another(header, table.headers):
        return "aside"
    if (meaning := meaning_of(header)) is None:
        return None
    texts = [row.text(column) for row in rows[:200] if not is_blank(row.cell(column))]
    wordy = bool(texts) and all(text[0].isalpha() for text in texts)
    if meaning.role == "index":
        wordy = wordy or _numbers_surveys(table, rows, column)
        return "aside" if counts_rows(rows, column) else "fleet" if wordy else "index"
    if meaning.role == "fleet" and _marks_status(header, rows, column):
        return "aside"
    if meaning.role in ("catch", "effort") and wordy:  # such as `CatchType`
        return "aside"
    if meaning.vagueness == vocabulary.CAPACITY:
        is_serial = words_in(header) <= {"trip", "haul", "tow"} and counts_rows(rows, column)
        return "aside" if is_serial else "capacity"
    return meaning.role


def _marks_status(header: str, rows: Sequence[Row], column: int) -> bool:
    """A flag that is a letter on some rows, and blank on others, is no country's."""
    return "flag" in words_in(header) and {len(row.text(column)) for row in rows} == {0, 1}


def _numbers_surveys(table: Table, rows: Sequence[Row], column: int) -> bool:
    """Beside other figures, an `index` that stays at one whole number says whose they are."""
    texts = [row.text(column) for row in rows]
    if key_of(table.headers[column]) != "index" or not all(map(str.isdecimal, texts)):
        return False
    is_steady = 4 * len(list(groupby(texts))) <= len(texts)
    return is_steady and any(holds_numbers(rows, c) for c in table.having(None))


def _effort_unit(table: Table, rows: Sequence[Row], columns: list[int], roles: Roles) -> int | None:
    """A plain `Unit` is the effort's if it names units of effort."""
    for column in columns if roles.effort is not None else ():
        texts = {row.text(column) for row in rows} - {""}
        named = role_of(table.headers[column]) == "effort_unit"
        if not holds_numbers(rows, column) and (named or all(map(effort_unit, texts))):
            return column
    return None


def _assign_money(
    table: Table, roles: Roles, declared: dict[str, list[int]], free: list[int], title: str | None
) -> None:
    """A kind of money that several columns could be is left for the scenario to name."""
    for kind in vocabulary.MONEY:
        found = [c for c in free if money_of(table.with_unit(c)) == kind]
        if roles.catch is None and title != kind:  # then a bare `Value` may be anything
            found = [c for c in found if not vocabulary.is_bare_amount(table.headers[c])]
        elif roles.catch is None and not roles.amounts and not found and len(free) == 1:
            found = free
        if kind == "cost" and len(found) > 1:
            found = [c for c in found if words_in(table.headers[c]) & vocabulary.WHOLE_COST]
        if len(found := declared.get(kind, found)) == 1:
            roles.money[kind] = found[0]


def counts_rows(rows: Sequence[Row], column: int) -> bool:
    texts = [row.text(column) for row in rows]
    if len(texts) < 4 or not all(text.isdecimal() and len(text) < 7 for text in texts):
        return False
    numbers = sorted(map(int, texts))
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _has_derived_effort(table: Table, rows: Sequence[Row]) -> bool:
    """Whether this is a run's own data.csv, with effort worked out from the index after it."""
    if table.headers[:3] != ["year", "catch", "effort"] or len(table.headers) < 4:
        return False
    if not all(table.headers) or table.headers[3].casefold() == "cpue":
        return False
    numbers = [[in_plain_form(row.cell(c), "point") for c in (1, 2, 3)] for row in rows]
    full = [[float(text) for text in row if text] for row in numbers if all(row)]
    # Nobody types an effort to twelve digits.
    computed = bool(full) and any(len(row.text(2)) > 12 for row in rows)
    return computed and all(math.isclose(y, e * u, rel_tol=1e-12) for y, e, u in full)


def _assign_unrecognised(table: Table, roles: Roles, numeric: list[int], title: str | None) -> None:
    """A lone `Value` or gear is what the table's name says. Other columns may be indices."""
    headers = table.headers
    bare = [column for column in numeric if vocabulary.is_bare_amount(headers[column])]
    if title in ("catch", "effort"):
        geared = [c for c in numeric if words_in(headers[c]) & vocabulary.GEARS]
        # Of `Pounds`, `Tonnes` and `Value`, the first two are one catch and the last is money.
        weights = {c: x for c in bare if (x := unit_of(table.with_unit(c)).kilograms)}
        if title == "catch" and len(set(weights.values())) == len(weights) > 0:
            bare = [max(weights, key=lambda c: weights[c])]
        bare = [c for c in bare if not vocabulary.money_of(headers[c])] or bare
        if len(lone := bare or geared) == 1:
            setattr(roles, title, lone[0])
            table.findings.warn(
                f"{table.named(*lone)} was taken as the {title} from the table's name alone. "
                f"To confirm it, set `columns: {{{title}: {as_yaml(headers[lone[0]])}}}`."
            )
            if title == "catch" and vocabulary.is_total(headers[lone[0]]):
                _ask_about_total(table, lone[0], numeric)
    elif title in ("index", None):
        possible = [column for column in numeric if not is_no_abundance(headers[column])]
        possible = [c for c in possible if vocabulary.is_estimate(headers[c])][:1] or possible
        roles.indices, roles.guessed = numeric if len(numeric) == 1 and bare else possible, True


def _ask_about_total(table: Table, total: int, numeric: Sequence[int]) -> None:
    """The columns beside a `Total` may be species, of which the owner wants one."""
    headers = [table.headers[c] for c in numeric if c != total]
    if parts := [x for x in headers if headers.count(x) == 1 and vocabulary.may_be_a_catch(x)]:
        choices = [Choice(x, {"columns": {"catch": x}}) for x in (table.headers[total], *parts)]
        table.findings.doubt(Doubt("which_catch", choices, is_safe=True, several=True))
