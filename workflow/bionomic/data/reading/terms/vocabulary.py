"""What a header says that its column is."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from bionomic.data.reading.files.cells import key_of
from bionomic.data.words import SURVEY_NAMES, plain, tokens, word_set, words, words_in

# Words that name a role, even among others: "Yellowfin catch".
_NAMES = {
    "year": word_set("year years yr yrs annee annees ano anos anio anno jahr jaar"),
    "catch": word_set(
        "catch catches landing landings landed yield harvest capture captures prise prises "
        "debarquement debarquements captura capturas desembarque desembarques desembarco "
        "desembarcos fang fangst"
    ),
    "effort": word_set("effort efforts esfuerzo esforco aufwand"),
    "cpue": word_set("cpue lpue cpua pue"),
}
# Words that name a role only on their own: "Days", but not "Closed days".
_LONE_NAMES = {
    "year": word_set(
        "season saison temporada campagne date fecha time period periode periodo an fy"
    ),
    "catch": word_set("ct production produccion"),
    "cpue": word_set("rendement rendements"),
    "effort": word_set(
        "days hours trips hooks sets hauls jours heures marees sorties hamecons dias horas "
        "viajes mareas anzuelos lances eff seadays"
    ),
    "index": word_set(
        "index indices indice idx biomass biomasse biomasa survey abundance abondance abundancia "
        "bt ssb"
    ),
    "fleet": word_set(
        "fleet fleets flag country nation gear metier flotte flottille pavillon pays engin flota "
        "bandera pabellon pais arte class method"
    ),
    "stock": word_set("stock stockid species espece especie"),
    "unit": word_set("unit units unite unidad"),
    "month": word_set("month months mois mon mo mm"),
    "quarter": word_set("quarter quarters qtr trimestre"),
    "week": word_set("week weeks semaine semana minggu woche settimana"),
    "half": word_set("semester semestre half"),
}
_TAXA = word_set("sp spp taxon taxa scientific recurso")
PERIODS = ("month", "quarter", "week", "half")
# What a fleet has, and not what it does. It is the effort only where nothing better is given.
_CAPACITY = word_set(
    "boats vessels ships canoes trawlers seiners longliners fishers fishermen crew traps pots nets "
    "casiers nasas nasse trampas covos bubu kw horsepower hp gt grt licences licenses permits tows "
    "dives divers trap trip hook haul tow"
)
GEARS = word_set(
    "trawl trawls trawler trawlers seine seines seiner seiners purse gillnet gillnets gill net "
    "nets driftnet setnet trammel line lines longline longlines longliner longliners handline "
    "handlines troll trolling pole baitboat hook hooks trap traps pot pots dredge dredges jig "
    "jigging diving artisanal industrial inshore offshore recreational fleet gear chalut senne "
    "filet palangre ligne casier arrastre cerco enmalle palangre nasa arrasto emalhe espinhel "
    "linha covo pukat jaring pancing rawai payang bagan bubu schleppnetz stellnetz langleine "
    "strascico circuizione palangaro otb ptb gns lls"
)
_SEASONS = word_set("spring summer autumn fall winter")
# Words that tell one survey or fleet from another.
PLACES = GEARS | _SEASONS | SURVEY_NAMES - {"survey", "surveys"} | word_set("north south east west")
_FLAGS = word_set(
    "japan korea china taiwan indonesia philippines spain france portugal norway iceland denmark "
    "russia ussr canada usa mexico brazil chile peru australia ghana senegal uk eu jpn kor chn twn "
    "esp fra prt domestic foreign national commercial small large flag"
)
_MONEY = {
    "deflator": word_set("deflator"),
    "price": word_set("price prices prix precio precios"),
    "cost": word_set("cost costs cout couts costo costos coste costes"),
    "value": word_set("value values valeur valor revenue revenues earnings ingresos"),
}
MONEY = tuple(_MONEY)
CODES = "usd|eur|gbp|rp|idr|brl|cny|rmb|nok|aud|cad|nzd|dkk"
CODES += "|sek|isk|jpy|php|inr|mxn|clp|zar|xof|fcfa|chf|myr|kes|tzs|vnd|krw|ngn|ghs"
CODES += "|bdt|lkr|pkr|egp|fjd|pgk|mzn|ugx|xaf|xpf|czk|huf|hrk|sgd|hkd|twd"
_CURRENCIES = frozenset(CODES.split("|")) | word_set(
    "dollar dollars dolares euro euros teur keur meur yuan 元 rupiah rs rupees pesos reais kroner "
    "yen"
)
NOMINAL = re.compile(
    r"\b(?:current|nominal|courants?|corrientes?|corrent[ei]s?|berlaku|jeweilig\w*"
    r"|not deflated|unadjusted)\b"
)
# "At current prices" says what kind of money a column holds, and does not make it a price.
_KIND = rf"(?:{NOMINAL.pattern}|[ck]on?stan\w*|real|market|basic|(?:19|20)\d\d)"
_AT_PRICES = re.compile(
    rf"{_KIND} +(?:prices?|preisen)\b"
    rf"|\b(?:prices?|prix|precios) +(?:(?:de|di|of|von|year) +)?{_KIND}"
    r"|deflated (?:by|with).*"
)
# A price or a cost of these is not the fish's, or not the whole.
_INPUTS = word_set(
    "fuel diesel oil gas ice bait labour labor wage wages fixed capital licence license quota "
    "carburant combustible combustivel bbm solar export import retail p chi missing "
    "crew maintenance repair repairs insurance interest depreciation food provisions equipage "
    "tripulacion"
)
# Nor is a price or a value of these.
_ASSETS = word_set(
    "permit permits licences licenses permis permiso licencia licenca lizenz izin lease itq ifq "
    "cuota added ajoutee agregado anadido adicionado acrescentado aggiunto tambah hull engine "
    "gear asset assets insured replacement subsidy subsidies feed fee fees consumer present ace"
    " harina farine hielo glace gelo umpan carnada cebo isca appat gasolio petroleo crude litre "
    "liter "
    "deemed dues rent exportaciones exports "
    "fishmeal electricity gasoline petrol gasoil gasoleo gazole carburante kraftstoff bensin"
)
_QUANTITY = word_set("live peso poids berat gewicht quantite cantidad quantidade quantita menge")
_BOATS = word_set("boat boats vessel vessels fleet")
WHOLE_COST = word_set("total variable operating running")
# Never a measure of abundance, whatever else the header or the file's name says.
_NO_ABUNDANCE = word_set(
    "sst sss temp temperature temperatura temperatur suhu rain rainfall precipitation chuva lluvia "
    "hujan wind winds salinity chl chla chlorophyll oxygen enso nao pdo amo soi oni mei nino "
    "upwelling climate weather depth latitude longitude samples sample nobs stations records "
    "observations observers length age inflation gdp exchange swept prop proportion positive df "
    "model households engine power skippers weights"
)
KILOGRAMS = {
    name: size
    for size, names in {
        907.18474: ["short tons", "short ton"],
        1016.0469088: ["long tons", "long ton"],
        1e6: ["kt", "kilotonnes"],
        1e3: word_set("t mt tm ton tons tonne tonnes tonelada toneladas tonnellata tonn tn"),
        100: ["kuintal", "kwintal", "quintali", "quintale"],
        1: word_set("kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes")
        | word_set("kilogramo kilogramos kilogramm quilo quilos chilo"),
        0.5: ["斤"],
        0.45359237: ["lb", "lbs", "pounds", "pound", "libras", "libra"],
        1e-3: ["gram", "grams"],
    }.items()
    for name in sorted(names, reverse=True)
}
_MASS = frozenset(x for x in KILOGRAMS if x not in ("pound", "tn") and " " not in x) | {
    "weight",
    "quantity",
}
_BARE_AMOUNTS = _MASS | _QUANTITY | word_set("value total amount qty volume metric")
FILLER = _MASS | word_set(
    "total totale totales annual annuel annuelle anual nominal reported fishing fished standard "
    "standardised standardized std calendar relative relativa metric live thousand thousands "
    "million millions number numbers num active angler man lifts di da do ikan no n of in at "
    "the en de d du des la sea mer mar peche pesca boat "
    "vessel vessels kw name code state type tonnage size observed obs nombre nb numero nro"
)
_BESIDE_A_UNIT = FILLER.union(
    _CURRENCIES, PLACES, *_MONEY.values(), _NAMES["catch"], _LONE_NAMES["unit"]
) | word_set(
    "x us ex first sale dockside gross net whole round gutted wet ww lw equivalent fish "
    "individuals terms deflated base year y a all and by gears official estimated average mean "
    "weighted hand effort"
)
_SURVEYS = word_set(
    "spring summer autumn fall winter acoustic trawl bottom research scientific stock"
)
# A column that is about catch or an index, but is not it.
_ASIDE = word_set(
    "cv se sd stdev var variance error log ln lower upper lo hi lci uci ci min max value valeur "
    "valor price prix precio revenue cost costs cout costo share percent pct cumulative "
    "cum limit quota tac bycatch discard discards discarded predicted fitted residual change "
    "ratio id comment comments note notes source flag msy lag allowable advice advised "
    "recommended admissible admisible"
)
_TOTALS = re.compile(
    r"(grand |sub ?)?(total[a-z]{0,2}|totaux|sum|suma|somme|summe|gesamt|all|tous|tout|todos|"
    r"ensemble)\b.*|.* total"
)
_SUMMARIES = re.compile(r"(mean|average|avg|median|min|max|moyenne|media|promedio)\b.*")
BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]?")
# What a header adds about its column: "Landings (excl. discards)".
_REMARK = re.compile(r"[(\[] ?((excl|incl|without|source|hors|sans|sin|fuente)[^)\]]*) ?[)\]]")
_YEARLY = re.compile(r"(/| per | par | por ) ?(year|yr|y|annum|an|annee|ano|a)\b")
_OVER_MASS = re.compile(
    rf"/ ?(?:\d+ ?)?({'|'.join(sorted({*KILOGRAMS, *_MASS, *_NAMES['catch']}))})\b"
)
_CATCH_RATE = re.compile(r"catch rate|(taux|tasa) de captur")
_PER_EFFORT = (_NAMES["effort"] | _LONE_NAMES["effort"] | _LONE_NAMES["unit"]) | word_set(
    "day hour hr h d trip hook set haul tow boat vessel trap pot jour heure maree dia hora viaje"
)
EFFORT_UNITS = _LONE_NAMES["effort"] - {"eff"} | _CAPACITY
ONLY_GEARS = GEARS - EFFORT_UNITS  # "hooks" and "traps" may be units too
CAPACITY = 3  # the vagueness of such an effort
_RATE = re.compile(r"/|\b(per|par|por|rate|rates|taux|tasa)\b")


class Meaning(NamedTuple):
    """A role, and how plainly the header names it: 0 is plainest."""

    role: str
    vagueness: int = 0


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    # Odd capitals, as in "cAtCh", are not the joints of words.
    return _meaning(plain(header)) or _meaning(plain(header.lower()))


def role_of(header: str) -> str | None:
    meaning = meaning_of(header)
    return meaning.role if meaning else None


def describes_another(header: str, headers: Sequence[str]) -> bool:
    """Whether a header such as "cpue_std" or "index_n" has its column's name beside it."""
    found = re.fullmatch(r"(.+?)[ _.-]+(std|n|no|number|size)", header[:200], re.IGNORECASE)
    return found is not None and found[1] in headers


def _meaning(text: str) -> Meaning | None:
    text = _YEARLY.sub(" ", _REMARK.sub(" ", text))
    unbracketed = set(words(BRACKETS.sub(" ", text)))
    said, every = unbracketed - FILLER, set(words(text))
    if said and said <= {"fleet", "gear"} and every & {"size", "number"}:
        return Meaning("effort", CAPACITY)
    if every & (_NAMES["effort"] | {"eff"}) and every & {"type", "measure"}:
        return Meaning("effort_unit")
    if said and said <= _LONE_NAMES["fleet"]:
        return Meaning("fleet")
    if _is_aside(text):
        return None
    if said & _LONE_NAMES["unit"] and not _RATE.search(text) and not said & _NAMES["cpue"]:
        if said - _LONE_NAMES["unit"] <= _NAMES["catch"]:
            return Meaning("unit")
        if said - _LONE_NAMES["unit"] <= _NAMES["effort"] and "(" not in text:
            return Meaning("effort_unit")
    roles = {role for role, names in _NAMES.items() if said & names}
    if "cpue" in roles:
        return Meaning("index" if "survey" in said else "cpue")
    if "catch" in roles and _RATE.search(_OVER_MASS.sub(" ", text)):
        # "Catch per day" is a catch rate. "Harvest rate" and "Catch per capita" are not.
        return Meaning("cpue") if every & _PER_EFFORT or _CATCH_RATE.search(text) else None
    if roles == {"year", "catch"}:  # "Year of landing"
        return Meaning("year", 2)
    if len(roles) == 1 and not ("survey" in said and roles != {"year"}):
        (role,) = roles
        if role == "effort" and _RATE.search(BRACKETS.sub(" ", text)):
            return None
        units = _LONE_NAMES["effort"] if role == "effort" else frozenset()
        return Meaning(role, 0 if said <= _NAMES[role] | units else 2)
    for role, names in _LONE_NAMES.items():
        if said & names and said <= (names | _SURVEYS if role == "index" else names):
            if role == "index" and every & _CAPACITY - GEARS and not _RATE.search(text):
                return None
            return None if role == "effort" and _RATE.search(text) else Meaning(role, 1)
    if said & _LONE_NAMES["catch"] and said <= _LONE_NAMES["catch"] | GEARS:
        return Meaning("catch", 2)
    if unbracketed & EFFORT_UNITS and said <= EFFORT_UNITS | GEARS and not _RATE.search(text):
        return Meaning("effort", CAPACITY)
    return Meaning("year", 3) if text.strip() in ("yy", "yyyy") else None


def _is_aside(text: str) -> bool:
    return bool((_ASIDE | _CURRENCIES).intersection(words(text)) or re.search("[%$€£]", text))


def is_no_abundance(header: str) -> bool:
    """Whether a column holds errors, money, weather, effort, counts of samples or the like."""
    # The first term of a rate says what it is: "Trips per boat" is effort, and "kg/trip" is not.
    text = plain(header)
    first, rate = set(words(_RATE.split(text)[0])), _RATE.search(text)
    said = first | {word[1:] for word in first if word.startswith("n")}  # Nsets
    counts = bool(first) and first <= {"n", "no", "nb", "count", "size"} and not rate
    barred = _NO_ABUNDANCE | _INPUTS - {"p", "chi"} | EFFORT_UNITS - GEARS | _NAMES["effort"]
    means = {"mean", "weight"} <= first and not rate
    return counts or means or bool(said & barred) or bool(money_of(header)) or _is_aside(text)


def may_be_a_catch(header: str) -> bool:
    """Whether a weight could be one: not a quota, a rate, a mean or a stock's size."""
    is_stock = words_in(header) & (_LONE_NAMES["index"] | {"stock", "spawning", "recruitment"})
    return not (
        is_stock or is_no_abundance(header) or _RATE.search(_YEARLY.sub(" ", plain(header)))
    )


def is_estimate(header: str) -> bool:
    """Whether a header is what a model's output calls its result."""
    said = words_in(header)
    return bool(said) and said <= {"estimate", "est", "mean", "emmean", "median", "response"}


def money_of(header: str) -> str | None:
    """`price`, `value`, `cost` or `deflator`, if the header names one."""
    text = re.sub(r"\bex\W*(vessel|boat)|\bp(?=/)", " ", without_remarks(header))
    text = re.sub(r" (per|par|por) ", "/", text)
    said, rest = set(words(text)), set(words(_AT_PRICES.sub(" ", text)))
    if said & _INPUTS or said & _ASIDE - frozenset().union(*_MONEY.values()):
        return None
    kinds = [role for role, names in _MONEY.items() if rest & names]
    # "Value at producer prices" is a value. With nothing else named, "Current price" is a price.
    named = kinds[1] if kinds[:1] == ["price"] and kinds[1:] else next(iter(kinds), None)
    if named is None and not rest & _NAMES["catch"] and said & _MONEY["price"]:
        named = "price"
    if named in ("cost", "deflator"):
        return named
    is_landed = _OVER_MASS.search(text) or said & (_NAMES["catch"] | {"revenue", "earnings"})
    if said & _ASSETS or (said & _BOATS and not is_landed):
        return None
    if named == "price":
        return named
    if not (named or rest != said or said & _CURRENCIES or re.search("[$€£¢]", text)):
        return None
    if _OVER_MASS.search(text):
        return "price"
    is_value = named or said & _NAMES["catch"] or said <= _CURRENCIES | FILLER | {"us"}
    return "value" if is_value and "/" not in text else None  # a revenue per day is neither


def is_a_cost(header: str) -> bool:
    """The whole cost, or any part of it."""
    return bool(words_in(header) & _MONEY["cost"])


def cost_basis(header: str) -> str | None:
    """What a cost is for: a unit of `effort` or of `catch`, or the `total`."""
    text = _YEARLY.sub(" ", plain(header))
    if _OVER_MASS.search(re.sub(r" (per|par|por) ", "/", text)):
        return "catch"
    if _RATE.search(text) or words_in(header) & {"unit", "daily"}:
        return "effort"
    return "total" if words_in(header) & {"total", "annual"} or text != plain(header) else None


def label_in(header: str, measure: str) -> str:
    """What is left of "Catch (t) gillnet" without its measure and units: "gillnet"."""
    own = _NAMES.get(measure, frozenset()) | _LONE_NAMES.get(measure, frozenset())
    own |= _MONEY.get(measure, frozenset()) | FILLER | _CURRENCIES | word_set("us r per by hasil")
    if measure != "catch":
        own |= _PER_EFFORT - GEARS | _CAPACITY - GEARS
    if measure == "effort":  # in brackets, even "hooks" is a unit
        header = BRACKETS.sub(lambda x: "" if words_in(x[0]) & EFFORT_UNITS else x[0], header)
    left = (x for x in tokens(header) if not re.fullmatch(r"1?000+", x))
    return " ".join(x for x in left if x.isdecimal() or not words_in(x) <= own)


def without_remarks(header: str) -> str:
    """In plain letters, with no "per year" and no note of a source. A season is its first year."""
    text = re.sub(r"(?<=\d{4})[-/]\d\d\b| of 1,?000 ?kg", "", plain(header))
    text = re.sub(r"fixed(?= +price)|deflator\W*adjusted|\badj\b|不变价", " constant ", text)
    return _YEARLY.sub(" ", _REMARK.sub(" ", text))


def names_a_unit(header: str) -> bool:
    return bool(words_in(header) & (_LONE_NAMES["unit"] | {"currency"}))


def is_unit_word(word: str) -> bool:
    """Whether a word may stand beside a unit and leave its size alone."""
    is_kind_of_money = NOMINAL.fullmatch(word) or _AT_PRICES.match(f"{word} price")
    return word in _BESIDE_A_UNIT or bool(is_kind_of_money)


def is_bare_amount(header: str) -> bool:
    """Whether a header, such as "Value" or "Tonnes", leaves open what is measured."""
    said = set(words(plain(header)))
    return bool(said) and said <= _BARE_AMOUNTS


def title_role(titles: Iterable[str]) -> str | None:
    return next(filter(None, map(role_in_title, titles)), None)


def role_in_title(title: str) -> str | None:
    """`catch`, `effort`, `index`, a kind of money, or `other` for what is none of these, if a
    file's or a sheet's name speaks of just one."""
    text = plain(title)
    said = set(words(text))
    rate = "cpue" in text or role_of(title) == "cpue" or said in ({"rate"}, {"rates"})
    surveyed = said & (_LONE_NAMES["index"] | SURVEY_NAMES | _SEASONS | {"indexes"})
    efforts = said & (_NAMES["effort"] | EFFORT_UNITS - GEARS | {"fisher", "boat"})
    has_stroke = _RATE.search(_YEARLY.sub(" ", text))
    if rate:
        return "index"
    if said & _NO_ABUNDANCE or (efforts and (surveyed or has_stroke)):
        return "other"
    if money := money_of(title):
        return money
    if surveyed:
        return "index"
    if has_stroke:
        return None
    named = {
        "catch": _NAMES["catch"] | _LONE_NAMES["catch"],
        "effort": _NAMES["effort"] | EFFORT_UNITS - GEARS,
    }
    roles = [role for role, names in named.items() if said & names]
    if not roles and said and said <= EFFORT_UNITS:  # traps.csv
        return "effort"
    return roles[0] if len(roles) == 1 and not _is_aside(text) else None


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    said = " ".join(words(plain(text)))
    if key_of(text) in ("annual", "yearly", "combined", "overall", "jumlah"):
        return True
    return bool(_TOTALS.fullmatch(said)) and not re.search("other|autre|otro|demas", said)


def is_summary(text: str) -> bool:
    return is_total(text) or bool(_SUMMARIES.fullmatch(" ".join(words(plain(text)))))


def names_stocks(header: str) -> bool:
    """Even among other words, as in "ASFIS species (Name)". But "Sardinella spp" is one stock."""
    said = words_in(header)
    own = said - {"name", "nombre", "nm", "code", "id"}
    return bool(said & _LONE_NAMES["stock"]) or (len(own) == 1 and own <= _TAXA)


def names_places(header: str) -> bool:
    """Where fish are landed, or the squares of a grid. An area may well be a stock's."""
    said = set(re.findall(r"[a-z]+", " ".join(words_in(header))))
    return bool(said & {"port", "puerto", "porto", "state", "estado", "lat", "lon", "grid"})


def names_a_fleet(label: str) -> bool:
    """Whether it is no more than a gear, a sector or a flag."""
    said = words_in(label) - FILLER
    return bool(said) and said <= GEARS | _FLAGS


def may_be_species(labels: Sequence[str]) -> bool:
    """Unless gears, places or flags are what tells them apart. "Cod trawl" and "Hake trawl" may."""
    said = [frozenset(words_in(label) - FILLER) for label in labels]
    named = [x for x in said if not x or x - PLACES - _FLAGS]
    gears = [x & GEARS for x in named]
    return gears.count(frozenset()) > 1 or len(set(gears)) < len(gears)
