"""Years as people type them: 1967, 1967.75, 1967年, a date, a quarter or a season like 1967/68."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from bionomic.data.words import plain, words

FIRST, LAST = 1500, 2499

# How each month's name starts, in the languages whose headers are read.
_MONTHS = [
    re.compile(start)
    for start in (
        *("jan|ene|gen", "fe[bv]|peb", "ma[er]", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu"),
        *("jul|juil|lug", "a[ugo]", "se[pt]", "o[cktu]t", "no[vp]", "d[ei][cszç]"),
    )
]
_CLOCK = r"(?:[T ]\d\d?:\d\d[\d:.]* ?(?:[AP]M|Z|UTC|[+-][\d:]+)?)?"
_PLAIN = re.compile(r"(\d)[,. ']?(\d{3})(?:[.,]0+)? ?[*†]*")
_DECIMAL = re.compile(r"(\d{4})[.,](\d+)")
_SEASON = re.compile(r"(\d{4}) ?[/\-–—_] ?(\d{4}|\d\d?) ?[*†]*")
_MARKED = re.compile(
    r"(?:\[|(?:FY|Y|X|YR) ?)?(\d{4})\]? ?"
    r"(?:[^\W\d]{1,2}\.?|(?:prov|prel|est)[a-z]*\.?|[¹²³]|(?<= )\d\)"
    r"|[(\[](?:\w{1,2}|(?:prov|prel|est|rev)[a-z]*\.?|YR\d{4})[)\]])?[*†]*",
    re.IGNORECASE,
)
_OF_AN_ERA = re.compile(r"[^\W\d]{2}(?:\d\d?|元)年 ?\((\d{4})\)")  # 平成16年(2004)
_WITHIN = re.compile(r"[ _.(\[-]*(?<!\d)((?:19|20)\d\d(?:[/-]\d\d(?:\d\d)?)?)(?!\d)[ _.)\]-]*")
_NAME = r"(?P<name>[^\W\d]{3,10})\.?"
_DATES = tuple(
    re.compile(pattern + _CLOCK, re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.]\d\d?",
        r"(?P<year>\d{4})(?:[-/]| ?M)(?P<month>0?[1-9]|1[0-2])",
        r"(?P<year>\d{4})(?P<month>0[1-9]|1[0-2])(?:[0-3]\d)?",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?:\d\d?日)?",
        r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?(?P<year>\d{4})",
        r"(?P<month>0?[1-9]|1[0-2])[-/](?P<year>\d{4})",
        rf"(?:\d\d?\.?[- /])?{_NAME}(?: \d\d?,?)?[- /](?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})[- /]{_NAME}",
        rf"(?:\d\d?-)?{_NAME}-(?P<short>\d\d)",  # as Excel shows a date
        r"(?P<year>\d{4})[- /_]?[QT](?P<quarter>[1-4])",
        r"[QT](?P<quarter>[1-4])[- /_]?(?P<year>\d{4})",
    )
)


class Year(NamedTuple):
    number: int
    form: str  # year, marked, decimal, season, date, or count for a year not of the calendar
    fraction: float = 0.0  # of a decimal year


@lru_cache(maxsize=65_536)
def read_year(text: str) -> Year | None:
    if counted := re.fullmatch(r"(\d{1,3})(?:\.0)?", text):
        return Year(int(counted[1]), "count")
    year = _calendar_year(text)
    return year if year and FIRST <= year.number <= LAST else None


def _calendar_year(text: str) -> Year | None:
    if whole := _PLAIN.fullmatch(text):
        return Year(int(whole[1] + whole[2]), "year")
    if decimal := _DECIMAL.fullmatch(text):
        return Year(int(decimal[1]), "decimal", float(f"0.{decimal[2]}"))
    if (season := _SEASON.fullmatch(text)) and str(int(season[1]) + 1).endswith(season[2]):
        return Year(int(season[1]), "season")
    if date := _date(text):
        return Year(int(date["year"]), "date")
    marked = _MARKED.fullmatch(text) or _OF_AN_ERA.fullmatch(text)
    return Year(int(marked[1]), "marked") if marked else None


def _date(text: str) -> dict[str, str] | None:
    for pattern in _DATES:
        if found := pattern.fullmatch(text):
            parts = found.groupdict()
            if "name" not in parts:
                return parts
            if "short" in parts:
                parts["year"] = str(1940 + (int(parts["short"]) - 40) % 100)
            if month := month_named(parts["name"]):
                return parts | {"month": str(month)}
    return None


def month_named(text: str) -> int | None:
    said = words(plain(text))
    if len(said) != 1 or not 3 <= len(said[0]) <= 10:
        return None
    return next((at for at, start in enumerate(_MONTHS, 1) if start.match(said[0])), None)


def parts_of_year(texts: Sequence[str]) -> tuple[str, dict[str, float]] | None:
    """What a column of dates divides the year into, and the part that each text is in."""
    dates = {text: _date(text) for text in texts}
    if known := [date for date in dates.values() if date]:
        if len(known) < len(dates):
            return None
        # In 01/02/2010 the month is the number that stays within 12, and else the one that varies.
        first, second = ({int(d[x]) for d in known if x in d} for x in ("first", "second"))
        second_is_day = max(second, default=0) > 12 or len(first) > len(second)
        early = max(first, default=0) <= 12 and second_is_day
        keys = ("quarter", "month", "first" if early else "second")
        parts = {t: float(next(d[key] for key in keys if key in d)) for t, d in dates.items() if d}
        return "quarter" if all("quarter" in date for date in known) else "month", parts
    years = {text: read_year(text) for text in texts}
    if any(year and year.fraction for year in years.values()):
        return "period", {text: year.fraction for text, year in years.items() if year}
    return None


def is_calendar_year(text: str) -> bool:
    year = read_year(text)
    return year is not None and year.form != "count"


def year_runs(texts: Sequence[str]) -> list[list[int]]:
    """The columns of a header that are years: one list, or more if they start again after a
    label."""
    years = {c: x.number for c, text in enumerate(texts) if (x := read_year(text))}
    runs: list[list[int]] = []
    for column in (c for c, year in years.items() if year >= FIRST):
        first, last = (runs[-1][0], runs[-1][-1]) if runs else (column, column)
        turns_back = (years[column] - years[last]) * (years[last] - years[first]) < 0
        if not runs or (turns_back and column > last + 1):
            runs.append([])
        runs[-1].append(column)

    def is_in_order(run: list[int]) -> bool:
        numbers = [years[c] for c in run]
        is_dense = 2 < len(set(numbers)) > abs(numbers[-1] - numbers[0]) / 2
        return is_dense and numbers in (sorted(numbers), sorted(numbers, reverse=True))

    return runs if all(map(is_in_order, runs)) else []


def years_in_headers(texts: Sequence[str]) -> dict[int, tuple[str, str]]:
    """By column, the measure and the year of headers such as `Catch_2010` or `2010 trips`."""
    found = {}
    for column, text in enumerate(texts):
        if len(years := list(_WITHIN.finditer(text))) == 1 and is_calendar_year(years[0][1]):
            measure = " ".join(_WITHIN.sub(" ", text).split())
            if any(map(str.isalpha, measure)):
                found[column] = measure, years[0][1]
    counts = Counter(measure.casefold() for measure, _ in set(found.values()))
    return found if max(counts.values(), default=0) > 2 else {}


def is_part_of_a_year(text: str) -> bool:
    """Such as "2017 (Jan-Mar)" or "2017, to June"."""
    found = re.fullmatch(r"\d{4}\W+(\D{3,30})", text)
    said = words(plain(found[1])) if found else []
    return any(month_named(x) or x in ("partial", "part", "ytd", "incomplete") for x in said)
