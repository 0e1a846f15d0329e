"""What headers say of the units of money and mass: thousands, currencies, kilograms."""

import math
import re
from collections.abc import Collection

from bionomic.data.reading.terms.vocabulary import effort_unit, mass_unit
from bionomic.data.words import plain

_CODES = (
    "usd|eur|gbp|rp|idr|brl|cny|rmb|nok|aud|cad|nzd|dkk|sek|isk|jpy|php|inr|mxn|clp|zar|xof|fcfa"
)
_SIGNS = r"(?:\b[a-z]{1,2})?\$|[€£¥元]"
_MONEY = rf"(?:{_CODES}|[$€£])"
_SCALES = {
    rf"(?<![\d,.])1?[,' ]?000s?\b(?![,' ]000)|thousand|\bk ?{_MONEY}|{_MONEY} ?k\b"
    r"|\b(?:ribu|milliers?|miles de|mil|tsd|tusen)\b": 1e3,
    rf"\b1[,' ]?000[,' ]?000\b|\bmill?[ih]?(?:on|oes)|\bm ?{_MONEY}|{_MONEY} ?m\b"
    r"|\b(?:juta|mn|mio|mill|mln)\b": 1e6,
    r"billion|milliard|\b(?:bn|mil[iy]ar)\b": 1e9,
    "万": 1e4,
    "亿": 1e8,
    r"\bcents?\b": 0.01,
    r"\b100 ?(?=kg|lb|hook|trap|pot)": 100.0,
}
_PER = re.compile(r"(?:/|\b(?:per|par|por)\b)([^()\[\]]*)")
_SAME = {"$": "usd", "us$": "usd", "€": "eur", "£": "gbp", "rp": "idr", "r$": "brl", "rmb": "cny"}


def scale_of(text: str) -> float:
    """How many plain units a header's figures are counted in."""
    return math.prod(x for pattern, x in _SCALES.items() if re.search(pattern, plain(text)))


def kilograms(text: str) -> float | None:
    return unit[1] * scale_of(text) if (unit := mass_unit(text)) else None


def money_and_per(header: str) -> tuple[str, str]:
    """A header's words on the money, and those on what it is for."""
    text = plain(header)
    if found := _PER.search(text):
        return _PER.sub(" ", text), found[1]
    return text, (mass_unit(text) or ("",))[0]


def to_plain_money(header: str, catch: str | None) -> float:
    """What turns a column into plain money: for a unit of the catch, if its header is given."""
    money, per = money_and_per(header)
    own, caught = kilograms(per), kilograms(catch or "")
    return scale_of(money) * (caught / own if own and caught else 1)


def to_effort_unit(cost: str, effort: str) -> float | None:
    """As from the cost of a hook to that of a thousand. None if the headers' units differ."""
    per = money_and_per(cost)[1]
    own, counted = (
        set(filter(str.isalpha, effort_unit(x).split())) - {"thousand", "million"}
        for x in (per, effort)
    )
    if own & counted:
        return scale_of(effort) / scale_of(per)
    return None if own and counted else 1.0


def base_year(header: str) -> int | None:
    """Of money that says that it is real; 0 if it does not say of which year."""
    text = plain(header)
    if not re.search(r"\b(?:real(?:es)?|reels?|constante?s?|deflated)\b(?! ?/)", text):
        return None
    return int(year[0]) if (year := re.search(r"\b(?:19|20)\d\d\b", text)) else 0


def same_currency(names: Collection[str]) -> bool:
    codes = {_SAME.get(name.casefold(), name.casefold()) for name in names}
    return len(codes) < 2 or (
        "$" in names and len(codes) == 2 and all(x.endswith("d") for x in codes)
    )


def mass_label(header: str) -> str | None:
    if (unit := mass_unit(header)) is None:
        return None
    return {1: "", 1e3: "thousand ", 1e6: "million "}.get(scale_of(header), "") + unit[0]


def currency(header: str) -> str | None:
    """As it was typed."""
    found = re.search(rf"(?<![a-z])(?:{_CODES})(?![a-z])|{_SIGNS}", header, re.IGNORECASE)
    return found[0] if found else None
