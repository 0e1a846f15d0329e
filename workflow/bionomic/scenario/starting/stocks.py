"""The scenario for one stock, or for a batch of them."""

from bionomic.batch.starter import batch_keys, price_column, sample_of
from bionomic.data.reading.files.doubts import Keys
from bionomic.data.series import Series
from bionomic.display.wording import Wording
from bionomic.keys.errors import InputError
from bionomic.keys.settings import Units
from bionomic.money.flags import with_data
from bionomic.scenario.starting import text
from bionomic.scenario.starting.files import Composed, data_key, folder_name
from bionomic.scenario.starting.no_terminal import defaults_taken
from bionomic.scenario.starting.request import Request, notes_on, unit_in_file
from bionomic.tables.wording import counted


def one_stock(request: Request) -> Composed:
    with request.reading_data():
        series, keys, defaults = request.read(request.keys)
    units = request.units or Units(**series.labels)
    economics, on_money = with_data(request.money, series.books, Wording(units.model_dump()))
    warnings = _checked_against(request, series, "price" in economics)
    if request.options.classic and series.is_catch_only:
        raise InputError("--classic needs effort or an index, and these data have neither.")
    blanks = _from_data(series) | _extras(request) | _known_lines(request.known.as_yaml(), series)
    money = text.MONEY if "price" in economics else text.NO_MONEY
    money = money.format(**economics | text.outlay_lines(economics), **blanks)
    fishery = _opening(request, keys) + text.SCENARIO.format(money=money, **blanks)
    read = f"Read {counted(series.year.size, 'year')}:"
    return Composed(fishery, units, [read, *notes_on(series), *defaults, *on_money, *warnings])


def batch(request: Request, column: str) -> Composed:
    sources = request.sources()
    with request.reading_data():
        sample, read, columns = sample_of(sources, column, request.biomass)
        defaults = defaults_taken(request.attempt(), request.language)
    units = request.units or Units(**sample.labels)
    priced = None
    if "price" not in request.money:
        priced = price_column(sources, column, sample, units.biomass)
    words = Wording(units.model_dump())
    economics, on_money = with_data(
        request.money, sample.books, words, priced.example if priced else None
    )
    # Its warnings are not told, since the other stocks may end later.
    _checked_against(request, sample, "price" in economics)
    if priced and "price" in economics:
        on_money += priced.warnings
    known = {key: f"{{column: {text.quoted(x)}}}" for key, x in columns.items()}
    known |= request.known.as_yaml()
    price = text.quoted(priced.header) if priced else ""
    keys = batch_keys(text.quoted(column), known, economics, price, **_extras(request))
    said = [read, *notes_on(sample), *defaults, *on_money]
    return Composed(_opening(request, request.keys) + keys, units, said)


def _checked_against(request: Request, series: Series, is_priced: bool) -> list[str]:
    """Raises if an option does not suit the data, and returns any warning."""
    warnings = request.known.check_against(series)
    if unit := unit_in_file(series, request.biomass):
        warnings.append(
            f"Warning: --units calls the catch {request.biomass}, but the file has it in {unit}. "
            "Catches are not converted, so correct `units`."
        )
    request.advice.check_money(is_priced)
    request.advice.check_against(series.books)
    return warnings


def _opening(request: Request, keys: list[Keys]) -> str:
    data = request.options.data
    name = text.quoted(folder_name(data[0].stem))
    return text.FISHERY.format(name=name, data=data_key(data, keys))


def _extras(request: Request) -> dict[str, str]:
    classic = text.CLASSIC if request.options.classic else ""
    return {"limits": request.advice.as_yaml(6), "classic": classic}


def _known_lines(given: dict[str, str], series: Series) -> dict[str, str]:
    """The fit's keys for what the user knows: those that were given, and examples of the rest."""
    examples = {
        "max_age": "20",
        "known": f"{{stock_over_msy: {{year: {series.year[-5:][0]}, median: 0.6}}}}",
        "quotas_since": str(series.year[-1] + 1),
        "family": "Gadidae",
        "fished_before": "fully",
    }
    lines = {key: f"# {key}: {example}" for key, example in examples.items()}
    lines |= {key: f"{key}: {value}" for key, value in given.items()}
    return lines | {"life_span": lines.get("natural_mortality", lines["max_age"])}


def _from_data(series: Series) -> dict[str, str]:
    """What the scenario takes from the data."""
    # A fishery that opens with catches far below its later ones was probably new.
    new = series.catch[:3].mean() < 0.25 * series.catch.max()
    effort_note = ""
    if series.effort_is_derived:
        index = text.quoted(next(iter(series.indices)))
        effort_note += f"; without an effort column, effort is catch over {index}"
    if series.fleets and series.fleets.standardised:
        effort_note += "; effort is standardised, so this is for the standard fleet's unit"
    if series.is_catch_only:
        effort_note += "; with catches alone, the cost must be a share of revenue"
    other_fits = text.OTHER_FITS.format(
        depletion="1" if new else "estimate",
        other="already fished down in the first year, write `initial_depletion: estimate`"
        if new
        else "unfished in the first year, write `initial_depletion: 1`",
    )
    return {
        "first_year": str(series.year[0]),
        "next_year": str(series.year[-1] + 1),
        "effort_note": effort_note,
        "other_fits": "" if series.is_catch_only else other_fits,
        "with_effort": "" if series.is_catch_only else text.WITH_EFFORT,
    }
