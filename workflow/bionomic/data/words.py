"""A header's words, in plain letters and, where a term is known, in English."""

import re
import unicodedata
from functools import lru_cache

# Portuguese, Indonesian, German, Italian and Chinese terms. French and Spanish are in
# reading/terms/vocabulary.py.
_TERMS = {
    "year": "tahun|thn|jahre|anni|年份|年度|年",
    "month": "mes|bulan|monat|mese|月份|月",
    "quarter": "triwulan|kuartal|quartal|季度",
    "date": "tanggal|datum|日期",
    "cpue": "einheitsfang|cpus|单位努力量渔获量|单位捕捞努力量渔获量|單位努力漁獲量",
    "catch": "hasil tangkapan|tangkapan|pendaratan|fange|fangmengen?|gesamtfang|anlandung(?:en)?"
    "|cattur[ae]|sbarchi|sbarcato|pescato|descargas|[渔漁][获獲]量|捕[捞撈][产產]?量|上岸量",
    "production": "produksi|producao|produzione|produktion|[产產]量",
    "effort": "upaya(?: penangkapan)?|sforzo(?: di pesca)?|(?:fischerei|fang)aufwand"
    "|(?:捕[捞撈])?努力量",
    "days": "hari(?: melaut| operasi)?|(?:see|fang)?tage|giorn(?:i|ate)|(?:作[业業]|出海)?天[数數]",
    "hours": "jam|(?:fang|schlepp)?stunden|ore|小[时時]",
    "trips": "viage(?:ns|m)|(?:fang)?reisen|fangfahrten|uscite|bordate|航次[数數]?",
    "hooks": "anzois|mata pancing|haken|ami|[钩鉤][数數]",
    "boats": "embarcac(?:oes|iones)|barcos|navios|buques|botes|lanchas|bateaux|navires|pirogues"
    "|kapal|perahu|boote|schiffe|fahrzeuge|kutter|barche|imbarcazioni|battelli|pescherecci"
    "|[渔漁]船[数數]?量?|船[数數]",
    "fishers": "pescador(?:es)?|pecheurs|nelayan|fischer|pescatori|[渔漁]民[数數]?",
    "index": "indeks|指[数數]",
    "abundance": "kelimpahan|abundanz|abbondanza|[丰豐]度",
    "biomass": "biomassa|生物量|[资資]源量",
    "survey": "survei|cruzeiro|crucero|campagna|forschungsreise|[调調]查",
    "gear": "(?:jenis )?alat tangkap|petrecho|apetrecho|fanggerat|attrezzo|[渔漁]具|作[业業]方式",
    "fleet": "frota|armada|flotta|船[队隊]",
    "country": "negara|paese|[国國]家",
    "species": "spesies|jenis ikan|fischart|specie|[鱼魚][种種]",
    "fuel": "[柴燃]油",
    "ice": "harga es",
    "unit": "uom|unit (?:of )?measure(?:ment)?|satuan|einheit|unita|unidade|[单單]位",
    "currency": "devise|monnaie|moneda|moeda|mata uang|wahrung|valuta|[币幣][种種]",
    "deflator": "(?:consumer |producer )?price index|cpi|ppi|ipca?|ihk|vpi|deflat[eo][ur]+e?"
    "|(?:verbraucher)?preisindex|indice d[a-z]* pr[a-z]+|indeks harga|(?:消[费費])?[价價]格指[数數]"
    "|物[价價]指[数數]",
    "price": "precos?|harga|preise?|prezz[oi]|[价價]格|[单單][价價]",
    "value": "nilai|wert|erlose?|umsatz|valore|ricavi|receita|[产產]值",
    "cost": "custos?|biaya|kosten|costi|成本",
    "total": "gesamt|insgesamt|[总總][计計]?|合[计計]",
    "number": "jumlah|anzahl",
    "tonnes": "tonnen|tonnellate|[吨噸]",
    "kg": "千克|公斤",
    "kw": "[总總]?功率|千瓦",
    "per": "每",
    "trawl": "拖[网網]",
    "seine": "[围圍][网網]",
    "gillnet": "刺[网網]",
    "longline": "延[绳繩][钓釣]",
}
# Chinese has no spaces between its words. Longer terms come first, so that none is cut short.
_CHOICES = sorted(
    ((term, word) for word, terms in _TERMS.items() for term in re.split(r"\|(?![^(]*\))", terms)),
    key=lambda pair: -len(re.sub(r"\[[^]]*]", ".", pair[0])),
)
_KNOWN = re.compile("|".join(rf"(\b{t}\b)" if t.isascii() else f"({t})" for t, _ in _CHOICES))
_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|_")
_CHINESE = re.compile("|".join(f"(?:{term})" for term, _ in _CHOICES if not term.isascii()))


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


@lru_cache(maxsize=8192)
def plain(header: str) -> str:
    letters = unicodedata.normalize("NFKD", _JOINT.sub(" ", header[:200])).casefold()
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return _KNOWN.sub(lambda found: f" {_CHOICES[(found.lastindex or 1) - 1][1]} ", bare)


def words(text: str) -> list[str]:
    """Of text that is already plain."""
    return re.findall(r"[^\W\d]+", text.replace("c.p.u.e", "cpue"))


def words_in(header: str) -> set[str]:
    return set(words(plain(header)))


def tokens(header: str) -> list[str]:
    """Its words and numbers as they were typed."""
    spaced = _CHINESE.sub(r" \g<0> ", _JOINT.sub(" ", header[:200]))
    return re.findall(r"[^\W\d]+|\d+", spaced)


SURVEY_NAMES = word_set("survey surveys acoustic research scientific campagne ibts medits")


def is_survey(header: str) -> bool:
    return bool(words_in(header) & SURVEY_NAMES)
