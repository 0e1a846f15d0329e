"""The scenario keys that point at a table. Light to import: planning a run loads it."""

from typing import Any, Literal

from pydantic import Field, field_validator, model_validator

from bionomic.scenario.settings import Settings, one_or_more


class ColumnNames(Settings):
    """Which of the file's columns is what, where its headers do not say."""

    year: str | None = Field(None, description="The column of years.")
    catch: str | None = Field(None, description="The column of catches.")
    effort: str | None = Field(None, description="The column of effort.")
    index: tuple[str, ...] | None = Field(None, description="The indices of abundance.")
    fleet: tuple[str, ...] | None = Field(None, description="The columns that name a fleet.")

    _lists = field_validator("index", "fleet", mode="before")(one_or_more)


class Source(Settings):
    """A table in a file. A bare path stands for `{file: path}`."""

    file: str = Field(min_length=1, description="Path, relative to the scenario file.")
    sheet: str | None = Field(None, description="The workbook's sheet.")
    columns: ColumnNames = Field(ColumnNames(), description="Which column is what.")
    where: dict[str, str] = Field({}, description="Keep only the rows with these values.")
    missing: tuple[str, ...] = Field((), description="Codes for a missing value, such as -999.")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where the file leaves a number such as 53,200 open."
    )
    encoding: str | None = Field(
        None, description="The code page of a text file that is not Unicode, such as `cp1250`."
    )

    _lists = field_validator("missing", mode="before")(one_or_more)

    @field_validator("decimal", mode="before")
    @classmethod
    def _mark_by_name(cls, given: Any) -> Any:
        return {".": "point", ",": "comma"}.get(given, given) if isinstance(given, str) else given

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "year".encode("utf-8" if name is None else name)
        except (LookupError, ValueError):
            raise ValueError(
                f"`{name}` is not a known encoding. Use a name such as `utf-8` or `cp1252`."
            ) from None
        return name

    @field_validator("where")
    @classmethod
    def _in_one_order(cls, where: dict[str, str]) -> dict[str, str]:
        return dict(sorted(where.items()))

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given
