"""Which rows the owner wants, and what to add up, where several rows share a year."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from bionomic.data.reading.files.cells import Row, key_of, text_of
from bionomic.data.reading.files.doubts import Choice, Doubt, Keys, one_or_list, with_others
from bionomic.data.reading.files.findings import quoted, some
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.layout.numerals import holds_numbers, is_blank, rough_size
from bionomic.data.reading.layout.table import Table
from bionomic.data.reading.layout.years import month_named, parts_of_year
from bionomic.data.reading.meaning import sums
from bionomic.data.reading.meaning.records import Parts
from bionomic.data.reading.meaning.roles import Roles
from bionomic.data.reading.terms import vocabulary
from bionomic.data.reading.terms.units import unit_of
from bionomic.data.reading.terms.vocabulary import PERIODS, is_total, role_of

_MOST_FLEETS = 12  # of a column whose header does not say that they are fleets
_MOST_CODES = 100
_SAMPLE = 4_000  # rows, by which to rank columns


@dataclass
class Labels:
    """The columns that say what each row is for."""

    table: Table
    data: Sequence[Row]
    roles: Roles
    source: Source

    def texts(self, column: int) -> list[str]:
        """By row, with every spelling of a name as its first."""
        if column not in self._texts:
            cells = [row.cell(column) for row in self.data]
            spellings: dict[str, str] = {}
            names = {x: spellings.setdefault(key_of(x), text_of(x)) for x in dict.fromkeys(cells)}
            self._texts[column] = [names[cell] for cell in cells]
            self._values[column] = list(spellings.values())
        return self._texts[column]

    def values(self, column: int) -> list[str]:
        self.texts(column)
        return self._values[column]

    def __post_init__(self) -> None:
        self._texts: dict[int, list[str]] = {}
        self._values: dict[int, list[str]] = {}

    @cached_property
    def free(self) -> list[int]:
        """Those that vary, and have neither a role nor a key."""
        roles, headers = self.roles, self.table.headers
        taken = {
            *roles.used,
            *roles.extras,
            roles.effort_unit,
            *sums.listed(self.table, self.source),
        }
        taken -= set(roles.indices if roles.guessed else ())
        named = self.source.columns.header_keys()
        return [
            c
            for c, header in enumerate(headers)
            if header and headers.count(header) == 1 and key_of(header) not in named
            if c not in taken and not self._is_an_amount(c) and len(self.values(c)) > 1
        ]

    def _is_an_amount(self, column: int) -> bool:
        header = self.table.headers[column]
        is_measure = vocabulary.money_of(header) or role_of(header) in ("catch", "effort")
        is_figure = vocabulary.is_bare_amount(header) or unit_of(header).mass
        return bool(is_measure or is_figure) and self.is_numeric(column)

    def is_numeric(self, column: int) -> bool:
        return holds_numbers(self.data, column)

    def names_stocks(self, column: int) -> bool:
        return vocabulary.names_stocks(self.table.headers[column])

    def holds_months(self, column: int) -> bool:
        values = [x for x in self.values(column) if x]
        if role_of(self.table.headers[column]) in (*PERIODS, "stock"):
            return False
        if all(x.isdecimal() and 0 < int(x[:3]) <= 12 for x in values):
            return len(values) > 3
        dates = parts_of_year(values)
        are_dates = dates is not None and dates[0] != "period"  # 1527.5 may well be a catch
        return len(values) > 3 and (are_dates or all(map(month_named, values)))

    def follows(self, column: int, lead: int) -> bool:
        """Whether the lead all but fixes it, as a species does its code or its family."""
        if len(self.values(column)) > len(self.values(lead)):
            return False
        pairs = set(zip(self.texts(lead), self.texts(column), strict=True))
        return len(pairs) <= 1.1 * len(self.values(lead))

    @cached_property
    def sizes(self) -> list[float]:
        """Each row's catch, or what may be that. It only puts the answers in order."""
        roles, headers = self.roles, self.table.headers
        known = [] if roles.guessed else roles.amounts[:1]
        likely = [c for c in range(len(headers)) if self._is_an_amount(c)]
        column = next(iter(known + likely), None)
        if column is None or (known and column in roles.indices):
            return [1.0] * len(self.data)
        return [rough_size(row.cell(column)) for row in self.data]

    def picks(self, column: int, under: str = "") -> list[Choice]:
        """One answer for each value: a total first, and then the largest."""
        totals: dict[str, float] = defaultdict(float)
        for text, size in zip(self.texts(column), self.sizes, strict=True):
            totals[text] += size
        header = self.table.headers[column]
        ranked = sorted(totals, key=lambda x: (not x, not is_total(x), -totals[x]))
        return [Choice(x, {"where": {header: x}}, "" if x else "left_blank", under) for x in ranked]

    @property
    def holds_indices(self) -> bool:
        roles = self.roles
        is_titled = vocabulary.title_role(self.table.findings.titles) == "index"
        only = roles.catch is None and roles.effort is None and bool(roles.indices)
        return only and (is_titled or not roles.guessed)


def check(labels: Labels, years: Sequence[int], names: Sequence[str], parts: Parts | None) -> None:
    """Rows of different stocks, in different units or of one date are never added up unasked."""
    table, findings = labels.table, labels.table.findings
    moments = parts.moments if parts else [""] * len(years)
    added = sums.told_apart(table, labels.data, labels.source)
    keys = list(zip(years, names, moments, added, strict=True))
    counts = Counter(keys)
    repeated = [at for at, key in enumerate(keys) if counts[key] > 1]
    leads = _leads(labels, keys, repeated, parts)
    if mixed := _mixed(labels):
        lead = next((c for c in leads if labels.follows(mixed[0], c)), mixed[0])
        lead = lead if labels.is_numeric(lead) <= labels.is_numeric(mixed[0]) else mixed[0]
        role = role_of(table.headers[mixed[0]])
        held = some(quoted(x) for x in labels.values(mixed[0]) if not is_blank(x))
        cause = f"the rows are of more than one {role}: {table.named(mixed[0])} holds {held}."
        if role == "unit" and not any(map(labels.names_stocks, leads)):
            doubt = Doubt("which_rows", labels.picks(mixed[0]), table.headers[mixed[0]])
            raise findings.fatal(f"{cause} They can't be added up.", doubt)
        raise findings.fatal(cause, _about(labels, leads[0] if role == "unit" else lead, leads))
    if not (leads and labels.names_stocks(leads[0])):
        _ask_about_fleets(labels, leads)
    if leads:
        differ = f"The rows differ in {table.named(*sorted(leads))}."
        cause, line = _repeat(labels, keys, keys[repeated[0]])
        raise findings.fatal(f"{cause} {differ}", _about(labels, leads[0], leads), line)
    if repeated and (parts or 2 * len(repeated) > len(keys)):
        cause, line = _repeat(labels, keys, keys[repeated[0]])
        raise findings.fatal(cause, _about_the_rest(labels, is_safe=False), line)
    for key in dict.fromkeys(keys[at] for at in repeated):
        cause, line = _repeat(labels, keys, key)
        findings.problem(cause, "Keep one row for each year.", line)
    if parts and not repeated and sums.ALL not in labels.source.sum_over:
        _ask_about_logbook(labels, list(zip(years, names, parts.slots, added, strict=True)), parts)


def _mixed(labels: Labels) -> list[int]:
    """The columns that name several stocks or several units."""
    table, roles = labels.table, labels.roles
    summed = set(sums.listed(table, labels.source)) & set(table.having("stock"))
    return [
        c
        for c in table.having("stock") + table.having("unit")
        if c not in (*roles.used, roles.effort_unit, *summed) and not labels.is_numeric(c)
        if sum(not is_blank(x) for x in labels.values(c)) > 1
    ]


def _repeat(
    labels: Labels, keys: Sequence[tuple[int, str, str, str]], key: tuple[int, str, str, str]
) -> tuple[str, int]:
    year, fleet, moment, _ = key
    first, second, *rest = (row.line for row, x in zip(labels.data, keys, strict=True) if x == key)
    what = f"year {year} of {quoted(fleet)}" if fleet else f"year {year}"
    what = f"{quoted(moment)} in {what}" if moment else what
    times = f"{len(rest) + 2} times" if rest else "twice"
    return (
        f"{what} appears {times} (also on {labels.table.findings.lines([first, *rest])}).",
        second,
    )


def _leads(
    labels: Labels, keys: Sequence[Hashable], repeated: Sequence[int], parts: Parts | None
) -> list[int]:
    """The columns that tell the repeated rows apart, in the order to ask about them. One that
    only follows another is left out."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for at in repeated:
        groups[keys[at]].append(at)
    if not groups:
        return []
    step = len(repeated) // _SAMPLE + 1
    sample = [(n, at) for n, group in enumerate(list(groups.values())[::step]) for at in group]
    dates, largest = sample[-1][0] + 1, max(map(len, groups.values()))

    def apart(*columns: int) -> int:
        texts = [labels.texts(c) for c in columns]
        return len({(n, *(x[at] for x in texts)) for n, at in sample}) - dates

    timed = labels.roles.periods if parts else ()
    varied = [c for c in labels.free if c not in timed and apart(c)]
    months = [c for c in varied if not parts and labels.holds_months(c)]
    # A label comes back year after year. A trip's number or a remark does not.
    lasting = [c for c in varied if len(groups) < 3 or 2 * len(labels.values(c)) <= len(keys)]
    found = [c for c in lasting if not labels.is_numeric(c) or labels.names_stocks(c)] + months
    # Numbers are labels only if they are few, and leave each date with one row for each.
    for column in (c for c in lasting if len(labels.values(c)) <= 2 * largest):
        codes = [c for c in lasting if c in found or len(labels.values(c)) <= 2 * largest]
        is_needed = apart(*found, column) > apart(*found)
        if is_needed and len(groups) > 2 and apart(*codes) >= 0.9 * (len(sample) - dates):
            found.append(column)

    def fineness(column: int) -> tuple[int, bool, bool]:
        values = labels.values(column)
        return -len(values), labels.is_numeric(column), _are_codes(values)

    leads: list[int] = []
    for column in sorted(dict.fromkeys(found), key=fineness):
        if not any(labels.follows(column, lead) for lead in leads):
            leads.append(column)

    def rank(lead: int) -> tuple[bool, bool, bool, int]:
        of_stocks = any(labels.names_stocks(c) and labels.follows(c, lead) for c in found)
        return not of_stocks, lead not in months, labels.is_numeric(lead), -apart(lead)

    return sorted(leads, key=rank)


def _are_codes(values: Sequence[str]) -> bool:
    return all(len(x) <= 4 and x == x.upper() for x in values)


def _about(labels: Labels, lead: int, leads: Sequence[int], is_safe: bool = False) -> Doubt:
    """Take one of a column's values, or add them up."""
    table, header = labels.table, labels.table.headers[lead]
    kin = [c for c in labels.free if c != lead and labels.follows(c, lead)]
    twins = [c for c in kin if len(labels.values(c)) == len(labels.values(lead))]
    picks = labels.picks(lead)
    for column in (c for c in kin if not labels.is_numeric(c)):
        if column not in twins or not _are_codes(labels.values(column)):
            seen = {x.label for x in picks}
            picks += [x for x in labels.picks(column, table.headers[column]) if x.label not in seen]
    of_stocks = any(map(labels.names_stocks, (lead, *kin)))
    is_period = role_of(header) in PERIODS
    together = {} if is_period else _adding(labels, lead, kin, of_stocks or is_safe)
    values = labels.values(lead)
    is_usual = not of_stocks and all(map(vocabulary.names_a_fleet, values))
    says = "each_an_index" if labels.holds_indices else "all_together"
    adding = [] if is_period else [Choice("", together, says, is_usual=is_usual)]
    adding += _without_totals(labels, lead, together)
    if not is_safe and labels.holds_months(lead) and not of_stocks:
        months = Choice("", {"columns": {"month": header}}, "as_months")
        return Doubt("which_rows", [months, *with_others(picks, adding)], header)
    if any(c != lead for c in leads):
        at_once = _adding_all(labels, leads)
        are_places = all(vocabulary.names_places(table.headers[c]) for c in leads)
        is_first = are_places and not is_safe and all(_are_parts(labels, c) for c in leads)
        adding = [*at_once, *adding] if is_first else [*adding, *at_once]
    is_likeliest = is_usual or is_safe or (not of_stocks and _are_parts(labels, lead))
    choices = [*adding, *picks] if is_likeliest else with_others(picks, adding)
    each = "" if is_period or is_usual or labels.holds_indices else header
    return Doubt("which_rows", choices, header, is_safe, True, together, each)


def _adding_all(labels: Labels, leads: Sequence[int], fleets: Sequence[int] = ()) -> list[Choice]:
    """One answer in place of a question for each column, unless any of them names stocks."""
    if not leads or labels.holds_indices or any(map(labels.names_stocks, leads)):
        return []
    named = ", ".join(labels.table.headers[c] for c in (*fleets, *leads))
    return [Choice(named, {"sum_over": _summed(labels, sums.ALL)}, "add_over_all")]


def _are_parts(labels: Labels, column: int) -> bool:
    """Places, and whatever still differs once a stock is chosen, are more often added up than
    picked. Not so a total, or areas such as 27 and 27.4, of which one holds the other."""
    values = sorted(filter(None, labels.values(column)))
    is_nested = any(map(is_total, values)) or any(b.startswith(a) for a, b in pairwise(values))
    is_place = vocabulary.names_places(labels.table.headers[column])
    has_stock = any(map(vocabulary.names_stocks, labels.source.where))
    return (is_place or has_stock) and not is_nested and not labels.holds_indices


def _summed(labels: Labels, *headers: str) -> list[str]:
    return list(dict.fromkeys([*labels.source.sum_over, *headers]))


def _adding(labels: Labels, lead: int, kin: Sequence[int], plainly: bool) -> Keys:
    """A few gears or sectors stay apart as fleets, whose efforts may not be alike."""
    headers, values, roles = labels.table.headers, labels.values(lead), labels.roles
    are_fleets = len(values) <= _MOST_FLEETS and all(values) and not plainly
    are_fleets = are_fleets and all(vocabulary.names_a_fleet(x) or is_total(x) for x in values)
    if are_fleets or labels.holds_indices:
        return {"columns": {"fleet": [headers[c] for c in (*roles.fleet, lead)]}}
    # To add up a column is not to add up the species that happen to follow it.
    along = [c for c in kin if not labels.is_numeric(c) and role_of(headers[c]) != "unit"]
    along = [c for c in along if labels.names_stocks(lead) or not labels.names_stocks(c)]
    return {"sum_over": _summed(labels, *(headers[c] for c in (lead, *along)))}


def _without_totals(labels: Labels, column: int, together: Keys) -> list[Choice]:
    totals = [x for x in labels.values(column) if is_total(x)]
    parts = [x for x in labels.values(column) if x not in totals]
    if not totals or len(parts) < 2:
        return []
    where = {"where": {labels.table.headers[column]: parts}}
    return [Choice(", ".join(totals), where | together, "all_but")]


def _about_the_rest(labels: Labels, is_safe: bool) -> Doubt:
    """No column of names tells the rows apart, but one of numbers may hold codes."""
    adding = Choice("", {"sum_over": _summed(labels, sums.ALL)}, "all_together")
    picks = [x for c in _codes(labels) for x in labels.picks(c, labels.table.headers[c])]
    return Doubt("add_rows", [adding, *picks], is_safe=is_safe)


def _codes(labels: Labels) -> list[int]:
    most = min(_MOST_CODES, len(labels.data) // 10)
    free = (c for c in labels.free if c not in labels.roles.periods)
    few = (c for c in free if len(labels.values(c)) <= most)
    return [c for c in few if all(x.isdecimal() for x in labels.values(c) if x)]


def _ask_about_fleets(labels: Labels, leads: Sequence[int]) -> None:
    """Rows that a header calls fleets are added up, unless the owner wants only some."""
    table, roles, source = labels.table, labels.roles, labels.source
    by_columns = table.shared is not None and bool(source.columns.catch or source.columns.effort)
    varied = [c for c in roles.fleet if len(labels.values(c)) > 1]
    headers = [table.headers[c] for c in roles.fleet]
    if source.columns.fleet is not None or by_columns or not varied:
        return
    if any(table.headers.count(header) > 1 for header in headers):
        return  # no key could name it
    asked: list[int] = []
    for column in sorted(varied, key=lambda c: _are_codes(labels.values(c))):
        if not any(labels.follows(column, c) and labels.follows(c, column) for c in asked):
            asked.append(column)
    named = set(zip(*map(labels.texts, roles.fleet), strict=True))
    is_safe = all(map(any, named))
    together: Keys = {"columns": {"fleet": one_or_list(headers)}}
    if not is_safe:
        together = {"sum_over": _summed(labels, *headers)}
    says = "each_an_index" if labels.holds_indices else "all_together"
    picks = [x for c in asked for x in labels.picks(c, table.headers[c] if asked[1:] else "")]
    choices = [Choice("", together, says), *picks, *_without_totals(labels, asked[0], together)]
    if not any(map(labels.holds_months, leads)):  # which are to be checked for whole years
        at_once = [replace(x, keys=together | x.keys) for x in _adding_all(labels, leads, asked)]
        choices = with_others(choices, at_once)
    about = " / ".join(table.headers[c] for c in asked)
    kind = "which_fleets" if table.shared is not None else "which_rows"
    table.findings.doubt(Doubt(kind, choices, about, is_safe, True, together))


def _ask_about_logbook(labels: Labels, months: Sequence[Hashable], parts: Parts) -> None:
    """Its rows are added up, though they may be of several species on different days."""
    counts = Counter(months)
    crowded = [at for at, month in enumerate(months) if counts[month] > 1]
    leads = _leads(labels, months, crowded, parts)
    if leads := [c for c in leads if not labels.is_numeric(c) or labels.names_stocks(c)]:
        labels.table.findings.doubt(_about(labels, leads[0], leads, is_safe=True))
    elif crowded and _codes(labels):
        dates = sums.by_date(labels.data, labels.roles, parts).moments
        if len(set(zip(months, dates, strict=True))) < 0.9 * len(dates):
            labels.table.findings.doubt(_about_the_rest(labels, is_safe=True))
