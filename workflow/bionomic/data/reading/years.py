"""Years as people type them: 1967, 1967.0, a date, or a season such as 1967/68."""

import re
from typing import NamedTuple

FIRST, LAST = 1500, 2499

_CLOCK = r"(?:[T ]\d\d?:\d\d[\d:.]* ?(?:[AP]M|Z|UTC|[+-][\d:]+)?)?"
_MONTH = r"(?:jan|ene|f[eé][bv]|ma[ryi]|a[pbv]r|ju[nli]|a[ugo]|sep|oct|nov|d[eéi]c)[^\W\d]{0,8}\.?"
_PLAIN = re.compile(r"(\d)[,. ']?(\d{3})(?:[.,]0+)? ?[*†]*")
_SEASON = re.compile(r"(\d{4}) ?[/\-–—_] ?(\d{4}|\d\d?) ?[*†]*")
_DATES = tuple(
    re.compile(pattern + _CLOCK, re.IGNORECASE)
    for pattern in (
        r"(\d{4})[-/.]\d\d?[-/.]\d\d?",
        r"(\d{4})-(?:0[1-9]|1[0-2])",
        r"(\d{4})(?:0[1-9]|1[0-2])[0-3]\d",
        r"\d\d?[-/.] ?\d\d?[-/.] ?(\d{4})",
        rf"(?:\d\d?\.?[- /])?{_MONTH}(?: \d\d?,?)?[- /](\d{{4}})",
    )
)


class Year(NamedTuple):
    number: int
    form: str  # year, season, date, or count for a year that is not of the calendar


def read_year(text: str) -> Year | None:
    if counted := re.fullmatch(r"(\d{1,3})(?:\.0)?", text):
        return Year(int(counted[1]), "count")
    year = _calendar_year(text)
    return year if year and FIRST <= year.number <= LAST else None


def _calendar_year(text: str) -> Year | None:
    if plain := _PLAIN.fullmatch(text):
        return Year(int(plain[1] + plain[2]), "year")
    if (season := _SEASON.fullmatch(text)) and str(int(season[1]) + 1).endswith(season[2]):
        return Year(int(season[1]), "season")
    for pattern in _DATES:
        if date := pattern.fullmatch(text):
            return Year(int(date[1]), "date")
    return None


def is_calendar_year(text: str) -> bool:
    year = read_year(text)
    return year is not None and year.form != "count"
