"""Columns that describe another one: its error, the ends of its interval, a model's fit to it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bionomic.data.words import plain

ERRORS = ("cv", "se", "log_se")
ENDS = ("lower", "upper")

_CI = r"(?: ?(?:ci|cl|conf|bound|limit|95))*"
_PATTERNS = {
    "log_se": r"(?:log|ln) ?(?:se|sd)|(?:se|sd) ?(?:log|ln)",
    "cv": r"cvs?|rse|pse|coef\w* (?:of |de )?varia\w+|relative (?:standard error|se)|变异系数",
    "se": r"ses?(?:val)?|sem|(?:standard|std|st) ?err(?:ors?)?|standardfehler|erro padrao"
    r"|erreur type|error estandar|errore standard|galat baku|标准误差?",
    "other": r"sd|stdev|sigma|var|variance|fit|fitted|hat|pred|predicted|model|expected"
    r"|smooth(?:ed)?|resid\w*|[lu] ?(?:50|80|90)|[qp] ?0?(?:5|05|10|25|75|90|95)|ci|min|max|nobs",
    "lower": rf"(?:95 )?(?:ci )?(?:lower|lwr|lci|lcl|l ?95|lo ?95){_CI}|[qpx]? ?0?(?:2 5|025)|下限",
    "upper": rf"(?:95 )?(?:ci )?(?:upper|upr|uci|ucl|u ?95|hi ?95){_CI}|[qpx]? ?(?:97 5|975)|上限",
    # These have other meanings too: pounds, longlines, high seas.
    "lower?": rf"(?:ci |conf )?(?:low|lo|inf|inferior|lb|ll|l|li|untere?|bawah){_CI}",
    "upper?": rf"(?:ci |conf )?(?:high|hi|up|sup|superior|ub|ul|u|ls|obere?|atas){_CI}",
}
_AT_AN_END = {
    kind: re.compile(rf"(?:(?P<before>.+?) )??(?:{pattern})|(?:{pattern}) (?P<after>.+)")
    for kind, pattern in _PATTERNS.items()
}


class Qualifier(NamedTuple):
    kind: str  # one of ERRORS or ENDS, or `other`
    stem: str  # the rest of the header, as `stem_of` gives it


def stem_of(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain(header)))


def qualifier(header: str) -> Qualifier | None:
    # A unit in brackets may follow the word, as in "SE (t)".
    for text in dict.fromkeys(map(stem_of, (header, re.sub(r"\(.*\)", "", header)))):
        found = [
            Qualifier(kind, match["before"] or match["after"] or "")
            for kind, pattern in _AT_AN_END.items()
            if (match := pattern.fullmatch(text))
        ]
        if found:
            return min(found, key=lambda each: len(each.stem))
    return None


def qualifiers(headers: Sequence[str]) -> dict[int, Qualifier]:
    """By column. A doubtful word counts beside its other end, or beside the column it describes."""
    found = {column: q for column, header in enumerate(headers) if (q := qualifier(header))}
    stems, sure = set(map(stem_of, headers)), {}
    for column, (kind, stem) in found.items():
        end = kind.rstrip("?")
        other_end = set(ENDS) - {end}
        paired = any(q.stem == stem and q.kind.rstrip("?") in other_end for q in found.values())
        short = re.search(r"\b(ll|l|u|li|ls)\b", stem_of(headers[column]))
        if kind == end or paired or (stem in stems and stem and not short):
            sure[column] = Qualifier(end, stem)
    return sure
