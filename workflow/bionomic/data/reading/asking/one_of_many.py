"""Of many stocks in one file, one is asked about, and its answers serve for all."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from bionomic.data.reading.asking.attempts import Attempt, Reader
from bionomic.data.reading.asking.questions import refusal
from bionomic.data.reading.files.doubts import Doubt
from bionomic.data.reading.files.findings import Refusal
from bionomic.data.reading.files.source import Source
from bionomic.data.reading.parts import split
from bionomic.data.reading.series import Reading, try_reading
from bionomic.data.reading.species import for_one_species, keys_by_species
from bionomic.keys.errors import InputError

_TRIED = 3  # stocks

_Tables = dict[int, Source]  # one stock's, by their places among all the tables


def of_a_batch(column: str, biomass: str, folder: Path = Path()) -> Reader:
    """The stocks with the most rows, since they leave the most in doubt."""

    def stocks(sources: Sequence[Source]) -> Iterator[_Tables]:
        found = split(sources, folder, column)[0].values()
        for stock in sorted(found, key=lambda x: -sum(map(len, x.lines.values()))):
            yield stock.tables_among(sources)

    return lambda sources: _first_usable(stocks(sources), sources, biomass)


def with_its_question(
    error: InputError, sources: Sequence[Source], column: str, biomass: str, folder: Path
) -> tuple[str, ...]:
    """Why a batch's tables can't be cut into stocks, with any question that would settle it."""
    if isinstance(error, Refusal) and any(x.cause for x in error.findings.doubts):
        error = refusal(Attempt.at(sources, of_a_batch(column, biomass, folder)))
    return error.problems


def of_a_fleet(column: str | None, named: Collection[str], biomass: str) -> Reader:
    def species(sources: Sequence[Source]) -> Iterator[_Tables]:
        for own in keys_by_species(sources, column, named).values():
            yield dict(enumerate(map(_with_keys, sources, own)))

    return lambda sources: _first_usable(species(sources), sources, biomass, named)


def _with_keys(source: Source, keys: dict[str, object]) -> Source:
    own = Source.model_validate(for_one_species(keys, source.model_dump(exclude_unset=True)))
    own._memory = source._memory
    return own


def _first_usable(
    stocks: Iterable[_Tables],
    sources: Sequence[Source],
    biomass: str,
    species: Collection[str] = (),
) -> Reading:
    reading = Reading(problems=("No stocks were found.",))
    try:
        for tables in islice(stocks, _TRIED):
            places = list(tables)
            reading = try_reading(list(tables.values()), biomass=biomass)
            reading.findings = {places[at]: x for at, x in reading.findings.items()}
            for findings in reading.findings.values():
                shared = (_for_every_stock(doubt, species) for doubt in findings.doubts)
                findings.doubts = [doubt for doubt in shared if doubt.choices]
            if reading.series is not None or any(x.doubts for x in reading.findings.values()):
                break
    except Refusal as error:
        own = [at for at, x in enumerate(sources) if x.file == error.findings.file]
        return Reading({own[0]: error.findings}, problems=error.problems)
    return reading


def _for_every_stock(doubt: Doubt, species: Collection[str]) -> Doubt:
    """One stock's run of years would not suit the others, and no species is another's index."""
    choices = [x for x in doubt.choices if "years" not in x.keys]
    if doubt.kind in ("which_effort", "which_index"):
        choices = [x for x in choices if x.label not in species]
    return replace(doubt, choices=choices)
