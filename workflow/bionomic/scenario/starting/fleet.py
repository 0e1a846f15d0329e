"""The scenario for species that one fleet catches together."""

from collections.abc import Mapping
from typing import Any

from bionomic.data.reading.species import for_one_species, keys_by_species
from bionomic.display.wording import Wording
from bionomic.keys.errors import InputError
from bionomic.keys.settings import OUTLAYS, Units
from bionomic.scenario.starting import text
from bionomic.scenario.starting.files import Composed, data_key, folder_name
from bionomic.scenario.starting.fleet_keys import fleet_keys, known_by_species, typed_prices
from bionomic.scenario.starting.known_flags import KnownFlags
from bionomic.scenario.starting.request import Read, Request
from bionomic.tables.wording import quoted

_TOO_FEW = (
    "--mixed needs the catches of two or more species. Name them with their prices, as in --price "
    "'Cod: 1000, Hake: 3000', or use headers such as `Catch cod`, or name their column with "
    "--for-each."
)


def fleet(request: Request) -> Composed:
    read = read_species(request)
    of_all, of_each = known_by_species(request.known, read)
    said: list[str] = []
    for name, own in read.items():
        whose = f"for {quoted(name)}, "
        request.advice.check_against(own.series.books, whose)
        said += [f"Read {quoted(name)}:", *own.notes, *(x for x in own.defaults if x not in said)]
        for flags in (of_all, of_each[name]):
            said += flags.check_against(own.series, whose)
    series = {name: own.series for name, own in read.items()}
    units = request.units or Units(**next(iter(series.values())).labels)
    prices = typed_prices(request.options.price)
    mixed, verdict = fleet_keys(series, prices, request.money, Wording(units.model_dump()))
    folders: dict[str, str] = {}
    for name in read:
        folders[name] = folder_name(name, folders.values())
    each = (
        text.SPECIES.format(
            name=text.quoted(folders[name]),
            title=text.quoted(name),
            data=data_key(request.options.data, own.keys),
            price=text.quoted(mixed["prices"][name]),
            fits=_own_fit(of_each[name].as_yaml()),
        )
        for name, own in read.items()
    )
    whole = _whole(request, list(folders.values()), mixed, of_all)
    return Composed("".join(each) + whole, units, [*said, verdict])


def read_species(request: Request) -> dict[str, Read]:
    if request.problems:
        raise InputError(*request.problems)
    prices = typed_prices(request.options.price)
    with request.reading_data():
        found = keys_by_species(request.sources(), request.for_each, prices)
        if len(found) > 1:
            return {
                x: request.read(list(map(for_one_species, own, request.keys)))
                for x, own in found.items()
            }
    raise InputError(_TOO_FEW)


def _whole(request: Request, species: list[str], mixed: dict[str, Any], known: KnownFlags) -> str:
    outlays = {key: f"{request.money[key]:.15g}" for key in OUTLAYS if key in request.money}
    return text.FLEET.format(
        name=text.quoted(folder_name("fleet", species)),
        title=request.language.say("fleet_title"),
        species=text.quoted(species),
        cost=text.quoted(mixed["cost"]),
        discount_rate=mixed["discount_rate"],
        known="".join(f"      {key}: {value}\n" for key, value in known.as_yaml().items()),
        limits=request.advice.as_yaml(4),
        **text.outlay_lines(outlays),
    )


def _own_fit(given: Mapping[str, str]) -> str:
    """What is known of one species of a fleet."""
    keys = ", ".join(f"{key}: {value}" for key, value in given.items())
    return f"    fits: {{calibrated: {{{keys}}}}}\n" if given else ""
