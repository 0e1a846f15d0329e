"""What a header says that its column is, in English, French, Spanish and a little more."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Words that name a role, even among others: "Yellowfin catch".
_NAMES = {
    "year": _set("year years yr yrs annee annees ano anos anio anno jahr jaar"),
    "catch": _set(
        "catch catches landing landings landed yield harvest capture captures prise prises "
        "debarquement debarquements captura capturas desembarque desembarques desembarco "
        "desembarcos fang fangst"
    ),
    "effort": _set("effort efforts esfuerzo esforco aufwand"),
    "cpue": _set("cpue lpue cpua pue"),
}
# Words that name a role only on their own: "Days", but not "Closed days".
_LONE_NAMES = {
    "year": _set("season saison temporada campagne date fecha time period periode periodo an fy"),
    "catch": _set("ct production produccion"),
    "cpue": _set("rendement rendements"),
    "effort": _set(
        "days hours trips hooks sets hauls jours heures marees sorties hamecons dias horas "
        "viajes mareas anzuelos lances eff seadays"
    ),
    "index": _set(
        "index indices indice idx biomass biomasse biomasa survey abundance abondance abundancia "
        "bt ssb"
    ),
    "fleet": _set(
        "fleet fleets flag country nation gear metier flotte flottille pavillon pays engin flota "
        "bandera pabellon pais arte class"
    ),
    "stock": _set("stock stockid species espece especie"),
    "unit": _set("unit units unite unidad"),
}
_MASS = _set("t mt kt kg kgs lb lbs ton tons tonne tonnes toneladas tm weight quantity")
_KILOGRAMS = {"kt": 1e6, "kg": 1, "kgs": 1, "lb": 0.45359237, "lbs": 0.45359237} | dict.fromkeys(
    _set("t mt tm ton tons tonne tonnes toneladas"), 1e3
)
_FILLER = _MASS | _set(
    "total totale totales annual annuel annuelle anual nominal reported fishing fished standard "
    "standardised standardized std calendar relative relativa metric live thousand thousands "
    "million millions number no n of in at the en de d du des la sea mer mar peche pesca boat "
    "vessel vessels kw name code state type tonnage size observed obs nombre nb numero nro"
)
_SURVEYS = _set("spring summer autumn fall winter acoustic trawl bottom research scientific stock")
# A column that is about catch or an index, but is not it.
_ASIDE = _set(
    "cv se sd stdev var variance error log ln lower upper lo hi lci uci ci min max value valeur "
    "valor price prix precio revenue cost costs cout costo usd eur share percent pct cumulative "
    "cum limit quota tac bycatch discard discards discarded predicted fitted residual change "
    "ratio id comment comments note notes source flag msy lag allowable advice advised "
    "recommended admissible admisible"
)
_TOTALS = re.compile(
    r"(grand |sub ?)?(total[a-z]{0,2}|totaux|sum|suma|somme|summe|gesamt|all|tous|tout|todos|"
    r"ensemble)\b.*|.* total"
)
_SUMMARIES = re.compile(r"(mean|average|avg|median|min|max|moyenne|media|promedio)\b.*")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]?")
# What a header adds about its column: "Landings (excl. discards)".
_REMARK = re.compile(r"[(\[] ?((excl|incl|without|source|hors|sans|sin|fuente)[^)\]]*) ?[)\]]")
_YEARLY = re.compile(r"(/| per | par | por ) ?(year|yr|y|annum|an|annee|ano|a)\b")
_OVER_MASS = re.compile(rf"/ ?({'|'.join(sorted(_MASS | _NAMES['catch']))})\b")
_CATCH_RATE = re.compile(r"catch rate|(taux|tasa) de captur")
_PER_EFFORT = (_NAMES["effort"] | _LONE_NAMES["effort"] | _LONE_NAMES["unit"]) | _set(
    "day hour hr h d trip hook set haul tow boat vessel trap pot jour heure maree dia hora viaje"
)
_RATE = re.compile(r"/|\b(per|par|por|rate|rates|taux|tasa)\b")


class Meaning(NamedTuple):
    """A role, and how plainly the header names it: 0 is plainest."""

    role: str
    doubt: int = 0


def _plain(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|_", " ", header[:200])
    letters = unicodedata.normalize("NFKD", spaced).casefold()
    return "".join(c for c in letters if not unicodedata.combining(c))


def _words(plain: str) -> list[str]:
    return re.findall(r"[^\W\d]+", plain.replace("c.p.u.e", "cpue"))


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    # Odd capitals, as in "cAtCh", are not the joints of words.
    return _meaning(_plain(header)) or _meaning(_plain(header.lower()))


def role_of(header: str) -> str | None:
    meaning = meaning_of(header)
    return meaning.role if meaning else None


def describes_another(header: str, headers: Sequence[str]) -> bool:
    """Whether a header such as "cpue_std" or "index_n" has its column's name beside it."""
    found = re.fullmatch(r"(.+?)[ _.-]+(std|n|no|number|size)", header[:200], re.IGNORECASE)
    return found is not None and found[1] in headers


def _meaning(plain: str) -> Meaning | None:
    plain = _YEARLY.sub(" ", _REMARK.sub(" ", plain))
    words = set(_words(_BRACKETS.sub(" ", plain))) - _FILLER
    if words and words <= _LONE_NAMES["fleet"]:
        return Meaning("fleet")
    if _is_aside(plain):
        return None
    roles = {role for role, names in _NAMES.items() if words & names}
    if "cpue" in roles:
        return Meaning("index" if "survey" in words else "cpue")
    if "catch" in roles and _RATE.search(_OVER_MASS.sub(" ", plain)):
        # "Catch per day" is a catch rate. "Harvest rate" and "Catch per capita" are not.
        per_effort = _PER_EFFORT.intersection(_words(plain))
        return Meaning("cpue") if per_effort or _CATCH_RATE.search(plain) else None
    if roles == {"year", "catch"}:  # "Year of landing"
        return Meaning("year", 2)
    if len(roles) == 1 and not ("survey" in words and roles != {"year"}):
        (role,) = roles
        if role == "effort" and _RATE.search(_BRACKETS.sub(" ", plain)):
            return None
        units = _LONE_NAMES["effort"] if role == "effort" else frozenset()
        return Meaning(role, 0 if words <= _NAMES[role] | units else 2)
    for role, names in _LONE_NAMES.items():
        if words & names and words <= (names | _SURVEYS if role == "index" else names):
            return None if role == "effort" and _RATE.search(plain) else Meaning(role, 1)
    return None


def _is_aside(plain: str) -> bool:
    return bool(_ASIDE.intersection(_words(plain))) or any(sign in plain for sign in "%$€£")


def is_aside(header: str) -> bool:
    """Whether a column holds errors, prices, remarks or the like."""
    return _is_aside(_plain(header))


def mass_unit(header: str) -> tuple[str, float] | None:
    """The first unit of mass in a header, and how many kilograms it is."""
    return next(((w, _KILOGRAMS[w]) for w in _words(_plain(header)) if w in _KILOGRAMS), None)


def is_bare_amount(header: str) -> bool:
    """Whether a header, such as "Value" or "Tonnes", leaves open what is measured."""
    words = set(_words(_plain(header)))
    return bool(words) and words <= _MASS | {"value", "total", "amount"}


def role_in_title(title: str) -> str | None:
    """Catch or effort, if a file's or a sheet's name speaks of just one."""
    plain = _plain(title)
    words = set(_words(plain))
    roles = [role for role in ("catch", "effort", "cpue") if words & _NAMES[role]]
    if words & _LONE_NAMES["index"] or _RATE.search(_YEARLY.sub(" ", plain)) or _is_aside(plain):
        return None
    return roles[0] if roles in (["catch"], ["effort"]) else None


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    words = " ".join(_words(_plain(text)))
    return bool(_TOTALS.fullmatch(words)) and not re.search("other|autre|otro|demas", words)


def is_summary(text: str) -> bool:
    return is_total(text) or bool(_SUMMARIES.fullmatch(" ".join(_words(_plain(text)))))
