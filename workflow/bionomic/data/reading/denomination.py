"""What headers say of the units of money and mass: thousands, currencies, kilograms."""

import math
import re

from bionomic.data.reading.vocabulary import mass_unit
from bionomic.data.reading.words import plain

_CODES = (
    "usd|eur|gbp|rp|idr|brl|cny|rmb|nok|aud|cad|nzd|dkk|sek|isk|jpy|php|inr|mxn|clp|zar|xof|fcfa"
)
_SIGNS = r"(?:\b[a-z]{1,2})?\$|[€£¥元]"
_SCALES = {
    rf"(?<![\d,.])1?[,' ]?000s?\b(?![,' ]000)|thousand|\bribu\b|\bk ?(?:{_CODES}|[$€£])": 1e3,
    rf"\b1[,' ]?000[,' ]?000\b|million|\bjuta\b|\b(?:mn|mio)\b|\bm ?(?:{_CODES}|[$€£])": 1e6,
    r"billion|\bbn\b|\bmil[iy]ar\b": 1e9,
    r"\bcents?\b": 0.01,
    r"\b100 ?(?=kg|lb)": 100.0,
}
_PER = re.compile(r"/|\b(?:per|par|por)\b")


def scale_of(text: str) -> float:
    """How many plain units a header's figures are counted in."""
    return math.prod(x for pattern, x in _SCALES.items() if re.search(pattern, plain(text)))


def kilograms(text: str) -> float | None:
    return unit[1] * scale_of(text) if (unit := mass_unit(text)) else None


def to_plain_money(header: str, catch: str | None) -> float:
    """What turns a column into plain money: for a unit of the catch, if its header is given."""
    money, *per = _PER.split(plain(header), maxsplit=1)
    own = kilograms(per[0]) if per else None
    if own is None:
        return scale_of(money if catch is not None else header.replace("/", " "))
    caught = kilograms(catch or "")
    # A scale may follow the mass, as in "Price per t (thousand USD)".
    bare, _, aside = per[0].partition("(")
    own = kilograms(bare) or own
    return scale_of(money) * scale_of(aside) ** bool(kilograms(bare)) * (caught or own) / own


def mass_label(header: str) -> str | None:
    if (unit := mass_unit(header)) is None:
        return None
    return {1: "", 1e3: "thousand ", 1e6: "million "}.get(scale_of(header), "") + unit[0]


def currency(header: str) -> str | None:
    """As it was typed."""
    found = re.search(rf"(?<![a-z])(?:{_CODES})(?![a-z])|{_SIGNS}", header, re.IGNORECASE)
    return found[0] if found else None
