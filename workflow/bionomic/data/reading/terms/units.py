"""The unit that a text names: a mass, a currency or a kind of effort, and its scale."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from bionomic.data.reading.terms import vocabulary
from bionomic.data.reading.terms.vocabulary import BRACKETS, CODES, EFFORT_UNITS, KILOGRAMS
from bionomic.data.words import plain, words

_MONEY = rf"(?:(?:{CODES})\b|(?:us)?[$€£])"
_SCALES = {
    r"\b(?:thousands?|ribu(?:an)?|milliers?|miles(?= de| ?[$€t]| us| eur)|mil|milhares|migliaia"
    r"|mila|tausend|tsd|tusen|thous|ths|tkr|k(?= ton))\b"
    rf"|\bk ?{_MONEY}|{_MONEY} ?k\b|\bt(?:€|(?:eur|sek|dkk|nok|chf)\b)|千": 1e3,
    rf"\bmill?[ih]?(?:on|oes)\w*|\bmm? ?{_MONEY}|{_MONEY} ?mm?\b"
    r"|\b(?:juta(?:an)?|jt|mn|mio|mill|mln)\b": 1e6,
    r"\b(?:billion|bilh|mill?[iy]ar)\w*|\b(?:bn|mrd|mld)\b": 1e9,
    r"\blakhs?\b": 1e5,
    r"\bcrores?\b": 1e7,
    r"\btrill?i[ou]n\w*": 1e12,
    r"\bhundreds?\b|百": 100,
    "万": 1e4,
    "亿": 1e8,
    r"\b(?:(?:euro)?cent(?:s|imes?|imos?|avos?|esimi)?|pence|øre)\b|¢"
    r"|\b(?:(?:us)?c|cts?|p) ?(?=/)": 0.01,
}
# As 10^3 or 1e3; as 1.000 or '000; and as the 25 of "25 kg".
_MULTIPLE = re.compile(
    r"(?:10 ?(?:\^|\*\*)|\b1e\+?)(?P<power>\d\d?)"
    r"|(?<![\d.,])(?P<zeros>(?:10{0,2})?(?:[,.'’ ]?000)+)s?(?!\d)"
    r"|\b(?P<count>[1-9]\d{0,2}) ?(?=kg|kilo|lb|[gt]\b|ton|hook|trap|pot)"
)
_MASS = re.compile(
    rf"(?<![a-z])(?:{'|'.join(KILOGRAMS)})(?![a-z])(?<!pound(?= net))|(?<=[(/\d])g\b|(?<=\d )g\b"
)
_CURRENCY = re.compile(
    rf"(?<![a-z])[kmt]?({CODES}|dollars?|euros?)(?![a-z])"
    rf"|((?:\b(?!k|mm?\$)[a-z]{{1,2}})?\$|[€£¥元])",
    re.IGNORECASE,
)
_OTHER_CODE = re.compile(r"[(\[]([A-Z]{3})(?= ?/| per |\))")  # as in "Price (KES/kg)"
_COUNT = re.compile(r"\b(?:numbers?|individuals|no|nb|nombre|numero|ekor)\b|\((?:n|fish)\)")
_SAME = {"$": "usd", "us$": "usd", "€": "eur", "£": "gbp", "rp": "idr", "r$": "brl", "rmb": "cny"}
_SAME |= {"dollar": "usd", "dollars": "usd", "euro": "eur", "euros": "eur"}
_PER = re.compile(r"/([^()\[\],]*(?:,000[^()\[\],]*)?)")
_REAL = re.compile(
    r"\b(?:real(?:es|i)?|reels?|riil|[ck]on?stan\w*|defla\w+[^r\W]|adjusted|\w*bereinigt)"
    r"(?![a-z]| ?/)"
)
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:[-/–]\d\d)?(?!\d)")
# A year is money's own only where it stands beside the currency or the prices.
_OF_A_YEAR = (
    rf"(?:{CODES}|(?:us)?[$€£]|dollars|euros|pesos|reais|prices|prix|precios|price de|preisen)"
)
_DATED = re.compile(
    rf"(?<![-–]){_YEAR.pattern} ?{_OF_A_YEAR}|{_OF_A_YEAR},? ?(?:de )?{_YEAR.pattern}(?![-–])"
)
_ENGLISH = {"jour": "day", "heure": "hour", "maree": "trip"}
_ENGLISH |= {"dia": "day", "hora": "hour", "viaje": "trip"}
_SHORT = {"h": "hour", "hr": "hour", "hrs": "hour", "d": "day"}


class Unit(NamedTuple):
    """What is empty was not said."""

    scale: float = 1.0  # how many plain units a figure of 1 stands for
    mass: str = ""
    currency: str = ""  # as it was typed
    effort: str = ""
    per: "Unit | None" = None  # of money: what it is for
    base_year: int | None = None  # of real money; 0 if it does not say of which year
    is_count: bool = False  # of fish
    unknown: str = ""  # what stands where a unit would, and is not understood

    @property
    def kilograms(self) -> float | None:
        return KILOGRAMS.get(self.mass, 1e-3) * self.scale if self.mass else None

    def is_unlike(self, other: "Unit") -> bool:
        """Whether two amounts of fish say that they are in different units."""
        sizes = {x.kilograms or (-x.scale if x.is_count else None) for x in (self, other)}
        return len(sizes - {None}) > 1

    @property
    def mass_label(self) -> str:
        scales = {1: "", 1e3: "thousand ", 1e6: "million "}
        return self.mass and scales.get(self.scale, f"{self.scale:g} ") + self.mass

    def times_for(self, amount: "Unit") -> float | None:
        """What turns this into plain money for a unit of the catch or effort; None if the units
        are not of one kind."""
        per = self.per or Unit()
        if per.kilograms:
            return amount.kilograms and self.scale * amount.kilograms / per.kilograms
        own, counted = (
            {_ENGLISH.get(w, w) for w in words(x.effort)} - {"thousand", "million"}
            for x in (per, amount)
        )
        if own & counted and not (own ^ counted) & {"kw", "gt", "grt", "hp"}:
            return self.scale * amount.scale / per.scale
        return None if own and counted else self.scale

    def has_currency_of(self, other: "Unit") -> bool:
        """Unless they say otherwise. A plain $ may be any dollar."""
        names = {self.currency.casefold(), other.currency.casefold()} - {""}
        codes = {_SAME.get(name, name) for name in names}
        has_plain_dollar = bool(names & {"$", "dollar", "dollars"})
        return len(codes) < 2 or (has_plain_dollar and all(x.endswith("d") for x in codes))


@lru_cache(maxsize=4096)
def unit_of(header: str, is_money: bool = False) -> Unit:
    text = vocabulary.without_remarks(re.sub("(?=[³⁴⁶⁹])", "^", header.replace("kW", "kw")))
    if not is_money:
        inside = _unit(" ".join(BRACKETS.findall(text)))  # "Catch >30 kg (t)" is in tonnes
        unit = inside if inside.mass and re.search(r"\d ?kg.*\(", text) else _unit(text)
        named = _CURRENCY.search(header)
        return unit._replace(
            currency=named[0] if named else "",
            is_count=not unit.mass and bool(_COUNT.search(text)),
            unknown=_unknown(BRACKETS.findall(text), bool(unit.mass)),
        )
    text = re.sub(r"\b(?:per|par|por|pro|je)\b", "/", re.sub(r"\bdaily\b(.*)", r"\1 / day", text))
    text = re.sub(r"(/[^()]*?) (?:in|en|em) ", r"\1 (", text)  # "per kg in cents"
    if re.search(r"(?i)value|revenue", header):  # elsewhere a "mil" is a thousand
        text = re.sub(r"\bmil\b", "million", text)
    text = text.replace("p/", "php/") if "P/" in header else text  # pesos, and not pence
    rate, money = _PER.search(text), _PER.sub("/", text)
    # With no stroke, as in price_usd_kg, a mass is what the money is for. Pounds are then money.
    per = _unit(rate[1]) if rate else Unit(mass=_unit(re.sub("pounds?", "", text)).mass)
    named = _CURRENCY.search(header) or _OTHER_CODE.search(header)
    currency, year = named[named.lastindex or 0] if named else "", _YEAR.search(text)
    is_real = (_DATED.search(text) or _REAL.search(text)) and not vocabulary.NOMINAL.search(text)
    unknown = _unknown(BRACKETS.findall(money), bool(currency))
    unknown = "" if unknown == currency.casefold() else unknown
    if rate and not (per.mass or per.effort):
        unknown = unknown or _unknown([rate[1]], False)
    base_year = (int(year[1]) if year else 0) if is_real else None
    return Unit(_unit(money).scale, "", currency, "", per, base_year, unknown=unknown)


def _unit(text: str) -> Unit:
    scale = math.prod(x for pattern, x in _SCALES.items() if re.search(pattern, text))
    if found := _MULTIPLE.search(text):
        power = int(found["power"] or 0) + (found["zeros"] or "").count("0")
        scale *= int(found["count"] or 1) * 10.0**power
    mass = _MASS.search(re.sub("|".join(_SCALES), " ", text))
    return Unit(scale, mass[0] if mass else "", effort=effort_unit(text))


def _unknown(texts: Iterable[str], has_unit: bool) -> str:
    """Once a unit is found, the remarks that commas set off from it are passed over."""
    for part in (x for text in texts for x in re.split(r"[,;](?!\d)", text)):
        rest = _MULTIPLE.sub(" ", re.sub("|".join(_SCALES), " ", _YEAR.sub(" ", part)))
        bare = _CURRENCY.sub(" ", _MASS.sub(" ", rest))
        odd = [x for x in re.findall(r"[^\W\d]+|\d+", bare) if not vocabulary.is_unit_word(x)]
        if odd and (bare != part or not has_unit):
            return " ".join(odd)
    return ""


def effort_unit(text: str, bracketed: bool = False) -> str:
    """The unit that a header or a cell names, in a form that two spellings share. With
    `bracketed`, whatever a header has in brackets is one."""
    scale = re.findall(r"\b1?000\b|thousand|million", plain(text))
    said = [
        _SHORT.get(word, word).removesuffix("s") for word in words(plain(text.replace("kW", "kw")))
    ]
    named = [word for word in said if {word, word + "s"} & (EFFORT_UNITS | {"km"})]
    inside = words(" ".join(BRACKETS.findall(plain(text)))) if bracketed else []
    return " ".join([*scale, *(named or (x for x in inside if x not in vocabulary.FILLER))])
