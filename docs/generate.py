"""Writes the reference pages and the JSON Schema from the code's declarations (`make docs`)."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel, TypeAdapter
from pydantic.json_schema import GenerateJsonSchema, models_json_schema
from pydantic_core import to_jsonable_python

from bionomic.analyses import SECTIONS, analysis
from bionomic.analyses.advice.tables import ASSUMPTIONS
from bionomic.analyses.advice.what_if_tables import WHAT_IF
from bionomic.analyses.sweeps.tables import DRIVER_COLUMNS, DRIVERS, SHARE_COLUMNS, SHARES
from bionomic.batch.tables import SUMMARY, TOTALS
from bionomic.data.tables import BESIDE_THE_DATA, DATA
from bionomic.fits import METHODS, estimator
from bionomic.fits.tables import AGREEMENT, fit_tables
from bionomic.keys.grid import Axis
from bionomic.keys.settings import Cost, Price, Rate
from bionomic.report.changes import CHANGES
from bionomic.report.comparison import COMPARISON
from bionomic.scenario.schema import FisheryKeys, ScenarioKeys
from bionomic.scenario.starting.files import SCHEMA
from bionomic.tables.declare import FIT, Table

DOCS = Path(__file__).parent
MARK = "<!-- `make docs` writes the rest of this page. -->\n"
Schema = dict[str, Any]

_LIMITS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}
_KINDS = {"string": "text", "integer": "whole number", "object": "mapping", "array": "list"}
_LOGNORMAL = {"median", "log_sd"}  # the keys of a prior, which its section describes once
_NUMBER_AS_TEXT = r"^[-+]?[\d._]+([eE][-+]?\d+)? ?%?$"


class _WithAxes(GenerateJsonSchema):
    def encode_default(self, dft: Any) -> Any:
        return dft.as_json() if isinstance(dft, Axis) else to_jsonable_python(dft)


def _definitions() -> dict[str, Schema]:
    models: list[type[BaseModel]] = [ScenarioKeys, FisheryKeys]
    models += [estimator(method).settings for method in METHODS]
    models += [analysis(name).settings for name in SECTIONS]
    _, found = models_json_schema([(m, "validation") for m in models], schema_generator=_WithAxes)
    return found["$defs"]


def json_schema() -> Schema:
    """For editors. Defaults may supply any key, so only `fisheries` is required."""
    blocks = {name: _as_typed(block) for name, block in _definitions().items()}
    blocks |= {name: {"anyOf": forms} for name, forms in _axis_forms().items()}
    for method in METHODS:
        blocks[estimator(method).settings.__name__]["properties"]["method"] = {"const": method}
    # With `for_each`, any key of a fit or an analysis may come from a column.
    forms = {"column": {}, "by_stock": {"type": "object"}}
    either = [{"required": [name]} for name in forms]
    blocks["Column"] = {"type": "object", "properties": forms, "oneOf": either}
    models = [*(estimator(x).settings for x in METHODS), *(analysis(x).settings for x in SECTIONS)]
    for keys in (blocks[model.__name__]["properties"] for model in models):
        for key in keys.keys() - {"method"}:
            said = {"description": keys[key].pop("description")}
            keys[key] = said | {"anyOf": [keys[key], {"$ref": "#/$defs/Column"}]}
    fishery, top = blocks["FisheryKeys"], blocks.pop("ScenarioKeys")
    fit = {"anyOf": [_ref(estimator(method).settings) for method in METHODS]}
    fishery["properties"]["fits"] |= {"additionalProperties": fit}
    fishery["properties"] |= {key: _ref(analysis(name).settings) for name, key in SECTIONS.items()}
    top["properties"]["defaults"] |= _ref(FisheryKeys)
    top["properties"]["fisheries"] |= {"type": "object", "additionalProperties": _ref(FisheryKeys)}
    blocks["Source"]["type"].append("string")
    draft = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "bionomic scenario",
    }
    return draft | top | {"required": ["fisheries"], "$defs": blocks}


def _ref(model: type[BaseModel]) -> Schema:
    return {"$ref": f"#/$defs/{model.__name__}"}


def _axis_forms() -> dict[str, list[Schema]]:
    """Most keys take one of these, so the schema spells each out once."""
    kinds = {"Axis": Rate, "Price": Price, "Cost": Cost}
    return {name: TypeAdapter(kind).json_schema()["anyOf"] for name, kind in kinds.items()}


def _as_typed(schema: Schema) -> Schema:
    """Widens pydantic's schema to what may be typed: 1e-7, a name such as 2020, a list of one."""
    typed = {key: value for key, value in schema.items() if key not in ("title", "required")}
    if typed.pop("x-axis", None):
        name = next(name for name, forms in _axis_forms().items() if forms == typed["anyOf"])
        del typed["anyOf"]
        return typed | {"$ref": f"#/$defs/{name}"}
    if "properties" in typed:
        typed["properties"] = {key: _as_typed(x) for key, x in typed["properties"].items()}
    for key in ("items", "additionalProperties"):
        if isinstance(typed.get(key), dict):
            typed[key] = _as_typed(typed[key])
    if "anyOf" in typed:
        typed["anyOf"] = [_as_typed(option) for option in typed["anyOf"]]
    match typed.get("type"):
        case "object":
            typed["type"] = ["object", "null"]
        case "number" | "integer":
            typed |= {"type": ["number", "string"], "pattern": _NUMBER_AS_TEXT}
        case "string" if "enum" not in typed and "const" not in typed:
            typed["type"] = ["string", "number", "boolean"]
        case "array" if "items" in typed:
            said = {"description": typed["description"]} if "description" in typed else {}
            return said | {"anyOf": [typed, typed["items"]]}
    return typed


def scenario_reference() -> Iterator[str]:
    blocks = _definitions()
    shown_apart = {"Source": "[table](#a-table)", "Units": "[units](#units)"}

    def keys(name: str, within: str = "") -> Iterator[list[str]]:
        block = blocks[name]
        for key, schema in block["properties"].items():
            default = schema.get("default")
            of_keys = isinstance(default, dict) and "x-axis" not in schema
            shown = "" if default in (None, "", []) or of_keys else f"`{default}`".replace("'", "")
            shown = "required" if key in block.get("required", ()) else shown
            yield [f"`{within}{key}`", _values(schema, shown_apart), shown, schema["description"]]
            for inner in re.findall(r"#/\$defs/(\w+)", json.dumps(schema)):
                if inner not in shown_apart and blocks[inner]["properties"].keys() != _LOGNORMAL:
                    yield from keys(inner, f"{within}{key}.")

    def part(heading: str, name: str) -> Iterator[str]:
        yield f"{heading}\n"
        yield " ".join(blocks[name]["description"].split()) + "\n"
        if rows := list(keys(name)):
            yield _table(["key", "values", "default", "meaning"], rows)

    yield from part("## The scenario", "ScenarioKeys")
    yield from part("### Units", "Units")
    yield from part("## A fishery", "FisheryKeys")
    yield from part("### A table", "Source")
    yield "## Fits\n"
    for method in METHODS:
        yield from part(f"### `method: {method}`", estimator(method).settings.__name__)
    yield "## Analyses\n"
    for name, key in SECTIONS.items():
        yield from part(f"### `{key}`", analysis(name).settings.__name__)


def _values(schema: Schema, links: dict[str, str]) -> str:
    if "x-axis" in schema:
        return f"axis, {schema['x-axis']}".rstrip(", ")
    if "anyOf" in schema:
        return " or ".join(_values(x, links) for x in schema["anyOf"] if x.get("type") != "null")
    if "$ref" in schema:
        return links.get(schema["$ref"].rpartition("/")[2], "mapping")
    if choices := schema.get("enum", [schema["const"]] if "const" in schema else []):
        return ", ".join(f"`{choice}`" for choice in choices)
    if "$ref" in schema.get("items", ()):
        return _values(schema["items"], links)
    kind: str = schema.get("type", "object")
    limits = (f"{word} {schema[key]:g}" for key, word in _LIMITS.items() if key in schema)
    return ", ".join([_KINDS.get(kind, kind), *limits])


def table_reference() -> Iterator[str]:
    groups = {"Data": [DATA, *BESIDE_THE_DATA], "Fits": [*fit_tables(METHODS).values(), AGREEMENT]}
    for name in SECTIONS:
        groups[analysis(name).title] = [*analysis(name).tables, *analysis(name).illustrations]
    groups["Sweeps"] = [
        Table(f"<table>{DRIVERS}", "fit, result and key", DRIVER_COLUMNS),
        Table(f"<table>{SHARES}", "fit and regime", SHARE_COLUMNS),
    ]
    groups["Batches"] = [SUMMARY, TOTALS]
    groups["Assumptions"] = [ASSUMPTIONS]
    groups["What if"] = list(WHAT_IF)
    groups["Updates"] = [CHANGES]
    groups["Printed values"] = [COMPARISON]
    for title, tables in groups.items():
        yield f"## {title}\n"
        for table in tables:
            yield f"### `{table.name}.csv`\n\nOne row per {table.row}.\n"
            rows = (
                [
                    f"`{c.name}`{' ±' * c.interval}{' †' * c.draws_only}",
                    re.sub("[{}]", "", c.unit).replace("%", "fraction"),
                    c.meaning,
                ]
                for c in table.columns
                if c != FIT
            )
            yield _table(["column", "unit", "meaning"], rows)


def _table(headings: list[str], rows: Iterable[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(x.replace("|", r"\|") for x in row) + " |\n" for row in lines)


def generated() -> dict[Path, str]:
    """Each file's whole text. A page keeps what stands above its mark."""
    files = {SCHEMA: json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n"}
    for name, parts in (("scenarios.md", scenario_reference()), ("tables.md", table_reference())):
        written = (DOCS / name).read_text("utf-8").partition(MARK)[0]
        files[DOCS / name] = "\n".join([written + MARK, *parts])
    return files


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
