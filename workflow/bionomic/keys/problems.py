"""Pydantic's findings as messages that name the line, the key, the cause and the remedy."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from bionomic.keys.document import Block, Origin
from bionomic.keys.errors import InputError, suggest
from bionomic.tables.wording import counted

M = TypeVar("M", bound=BaseModel)
_WANTED = {
    "float_parsing": "a number, with no unit, decimal comma or thousands separator",
    "float_type": "one number",
    "int_parsing": "a whole number",
    "int_type": "one whole number",
    "int_from_float": "a whole number",
    "finite_number": "a finite number",
    "string_type": "text (quote text that has brackets or a colon)",
    "string_too_short": "some text",
    "tuple_type": "a list, such as [1, 2]",
    "dict_type": "keys with values",
    "model_type": "keys with values",
    "bool_parsing": "true or false",
}


def validated(model: type[M], given: dict[str, Any], place: str) -> M:
    """Settings from keys that come from no file. `place` says where they do come from."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        found = explain(error, model, _with_origins(given, ""), Origin(0, ""))
        problems = (f"{place}{f', `{at.key}`' if at.key else ''}: {cause}" for at, cause in found)
        raise InputError(*problems) from None


def _with_origins(given: Any, within: str) -> Any:
    if not isinstance(given, dict):
        return given
    block = Block()
    for key, value in given.items():
        block.origins[key] = Origin(0, f"{within}.{key}".lstrip("."))
        block[key] = _with_origins(value, block.origins[key].key)
    return block


def explain(
    error: ValidationError,
    model: type[BaseModel],
    given: Any,
    origin: Origin,
    other_keys: Sequence[str] = (),
) -> Iterator[tuple[Origin, str]]:
    """Each problem with `given`. `other_keys` are valid beside the model's own."""
    wanted: dict[tuple[Origin, str], list[str]] = {}
    errors = error.errors()
    for found in errors:
        where, kind = _locate(given, found["loc"], origin), found["type"]
        if kind == "extra_forbidden":
            *parents, key = found["loc"]
            fields = _model_at(model, parents).model_fields
            typed = (name for name, field in fields.items() if field.description)
            valid = [*typed, *(() if parents else other_keys)]
            yield where, f"there is no such key. {suggest(str(key), valid)}{_comma_hint(found)}"
        elif kind == "missing":
            yield where, _missing(model, found)
        elif kind == "value_error":
            yield where, str(found["ctx"]["error"])
        elif kind != "too_short" or not found["input"] or len(errors) == 1:
            wanted.setdefault((where, _shown(found["input"])), []).append(_wanted(found))
    for (where, shown), options in wanted.items():
        yield where, f"{shown} is not possible here. It must be {' or '.join(options)}."


def _missing(model: type[BaseModel], found: ErrorDetails) -> str:
    *parents, key = found["loc"]
    if isinstance(key, int):
        return "the list is too short. Give both the first and the last."
    description = _model_at(model, parents).model_fields[key].description
    return f"`{key}` is missing. Add it: {description}"


def _comma_hint(found: ErrorDetails) -> str:
    if str(found["loc"][-1]).rstrip("%").isdigit() and found["input"] == "":
        return " A comma inside a number starts a new key: write 1300.5, not 1,300.5."
    return ""


def _wanted(found: ErrorDetails) -> str:
    if found["type"] in _WANTED:
        return _WANTED[found["type"]]
    if found["type"] in ("too_short", "too_long", "string_too_long"):
        ((limit, count),) = (
            x for x in found["ctx"].items() if x[0] in ("min_length", "max_length")
        )
        things = counted(count, "character" if found["type"] == "string_too_long" else "value")
        return f"{things} at {'least' if limit == 'min_length' else 'most'}"
    return found["msg"].removeprefix("Input should be ").replace(" after validation", "")


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "this list"
    return "a blank" if value in ("", None) else f"`{str(value)[:60]}`"


def _locate(given: Any, steps: Sequence[int | str], origin: Origin) -> Origin:
    for step in steps:
        if isinstance(given, Block) and step in given:
            given, origin = given[str(step)], given.origins[str(step)]
        elif isinstance(given, list) and isinstance(step, int) and step < len(given):
            given = given[step]
    return origin


def _model_at(model: type[BaseModel], steps: Sequence[int | str]) -> type[BaseModel]:
    for step in steps:
        if field := model.model_fields.get(str(step)):
            model = next(_models_in(field.annotation), model)
    return model


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
