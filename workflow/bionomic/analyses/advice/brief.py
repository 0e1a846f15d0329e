"""The one-page brief: the findings that fit in two minutes' reading, and the table of options."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from bionomic.analyses.advice.advised import Advised
from bionomic.analyses.advice.findings import Findings, failures, findings, since_last_advice
from bionomic.analyses.advice.option_table import option_table
from bionomic.analyses.remarks import on_a_species
from bionomic.display.language import ENGLISH, Language, Message, message
from bionomic.display.results import Results

# Outside the table and the figure, in English. Years are not counted as numbers.
MOST_WORDS, MOST_NUMBERS = 280, 20
_FRAME_WORDS = 45  # the page's own labels and links
_NUMBER = re.compile(r"(?<![\d,.])(?!\d{4}\b)\d[\d,.]*")


def brief(
    results: Results,
    language: Language = ENGLISH,
    changes: Mapping[str, Any] | None = None,
    fleets: Sequence[Results] = (),
) -> dict[str, Any]:
    """What brief.html says. `fleets` are the fisheries that join this one with others."""
    page = frame(results, language)
    if results.table("advice").empty:
        return page | {"found": None, "reasons": failures(results)}
    advised = Advised(results.without_stand_ins())
    fleet = on_a_species(fleets, results.name)
    news = since_last_advice(advised, changes) if changes else []
    found, news = shortened(findings(advised), news, [results.title, *fleet])
    options = option_table(advised, language)
    return page | {"found": found, "fleet": fleet, "changes": news, "options": options}


def frame(results: Results, language: Language) -> dict[str, Any]:
    """What any brief's page needs."""
    page = {"language": language.code, "say": language.say, "title": results.title}
    return page | {"sentences": lambda said: language.sentences(*said)}


def shortened(
    found: Findings, news: list[Message], beside: Sequence[object]
) -> tuple[Findings, list[Message]]:
    """As much as there is room for. The report has all of it, and every language gets the same."""
    overflow = message("more_warnings")
    verdicts = (said for x in found.glances for said in (x.verdict, x.detail))
    always = [*beside, found.headline, found.why, *found.on_effort, *verdicts, found.rests_on]
    kept = [*filter(None, always), *found.warnings[:1], overflow]
    for said in _by_importance(found, news):
        if _fits([*kept, said]):
            kept.append(said)

    def only_kept(messages: Sequence[Message]) -> list[Message]:
        return [said for said in messages if said in kept]

    warnings = only_kept(found.warnings)
    short = replace(
        found,
        glances=tuple(x._replace(more=tuple(only_kept(x.more))) for x in found.glances),
        warnings=warnings if warnings == found.warnings else [*warnings, overflow],
        request=found.request if found.request in kept else None,
        basis=only_kept(found.basis),
    )
    return short, only_kept(news)


def _by_importance(found: Findings, news: list[Message]) -> Iterator[Message]:
    more = {x.topic: x.more for x in found.glances}
    risk, stock, pressure = (more.pop(topic, ()) for topic in ("risk", "stock", "pressure"))
    yield from found.warnings[1:]
    yield from risk[:1]  # why it is above the accepted one, or what no change would risk
    yield from news
    yield from stock[:1]  # what the index shows
    yield from risk[1:]
    yield from filter(None, [found.request])
    yield from reversed(found.basis)  # what the user typed comes last in it
    for turn in zip_longest(*reversed(more.values()), stock[1:]):
        yield from filter(None, turn)
    yield from pressure


def _fits(said: Sequence[object]) -> bool:
    text = " ".join(map(ENGLISH.words, said))
    is_short = len(text.split()) + _FRAME_WORDS <= MOST_WORDS
    return is_short and len(_NUMBER.findall(text)) <= MOST_NUMBERS


def warnings_on(results: Results) -> list[str]:
    """Those on typed amounts, with their keys, for the terminal."""
    rows = results.table("advice")
    rows = rows[rows["fit"] == results.lead("advice")]
    return list(filter(None, rows["warning"].unique()))[:3]
