"""The form's fields. Most are an option of `init`, and have its name."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bionomic.app.work.numerals import as_typed, plain_number
from bionomic.display.language import Language, Message, message
from bionomic.display.quantities import Multiple

TEXT, NUMBER, PERCENT, CHOICE = "text", "number", "percent", "choice"
UNITS = ("biomass", "effort", "money")
COSTS = ("cost", "revenue_share", "lease_price")
_OWN_FAULTS = (
    "revenue_share",
    "max_age",
    "family",
    "assessment_year",
    "assessment_status",
    "quotas_since",
    "control",
)
_LONGEST = 80  # letters


class Field(NamedTuple):
    """`topic` names its label and its help in the catalogues."""

    topic: str
    kind: str = NUMBER
    choices: tuple[str, ...] = ()  # the first is the default, and is empty
    species: str = ""  # of a fleet, if it is one's own

    @property
    def name(self) -> str:
        # A browser may change the spaces and line ends in a name.
        return f"{self.topic}-{self.species.encode().hex()}" if self.species else self.topic

    def value_of(self, typed: str, language: Language) -> str | None:
        """In no language; None if it can't be read."""
        typed = typed.strip()
        if self.kind == CHOICE:
            return typed if typed in self.choices else None
        if self.kind == TEXT or not typed:
            is_label = typed.isprintable() and "," not in typed and len(typed) <= _LONGEST
            return typed if is_label else None
        return plain_number(typed.removesuffix("%") if self.kind == PERCENT else typed, language)

    def shown(self, value: str, language: Language) -> str:
        return as_typed(value, language) if self.kind in (NUMBER, PERCENT) else value

    def label_of(self, choice: str) -> Message:
        if choice in ("msy", "optimal"):
            return message(f"explore_target_{choice}")
        if choice[:1].isdecimal():
            return message("explore_target_moderate", times=Multiple(float(choice)))
        return message(f"app_{self.topic}_{choice or 'default'}")

    @property
    def fault(self) -> str:
        """The message for a value that won't do."""
        if self.topic in _OWN_FAULTS:
            return f"app_bad_{self.topic}"
        return f"app_bad_{self.kind}"

    def as_option(self, value: str) -> str:
        return f"{value}%" if self.kind == PERCENT else value


def sections(species: Sequence[str], is_batch: bool) -> dict[str, list[Field]]:
    """`species` are those of a fleet, which have a price and a life span each."""
    costs = [Field("cost"), Field("revenue_share", PERCENT), Field("lease_price")]
    assessment = [Field("assessment_year"), Field("assessment_status")]
    is_one_stock = not (species or is_batch)
    targets = ("", "msy", "1.2", "1.3", "1.5", "optimal")
    return {
        "units": [Field(name, TEXT) for name in UNITS],
        "money": [
            *(Field("price", species=name) for name in species or [""]),
            *(costs[:2] if species else costs),
            Field("crew_share", PERCENT),
            Field("fixed_cost"),
        ],
        "stock": [
            *(Field("max_age", species=name) for name in species or [""]),
            *([Field("family", TEXT)] if is_one_stock else []),
            Field("fished_before", CHOICE, ("", "lightly", "fully", "heavily")),
            *(assessment if is_one_stock else []),
            Field("quotas_since"),
        ],
        "advice": [
            Field("control", CHOICE, ("", "effort")),
            Field("target", CHOICE, targets[:-1] if species else targets),
            Field("max_cut", PERCENT),
        ],
    }


def read_form(
    fields: Sequence[Field], form: Mapping[str, str], language: Language
) -> tuple[dict[str, str], list[Field]]:
    """The values that were given, by name; and the fields that can't be read."""
    values = {field: field.value_of(form.get(field.name, ""), language) for field in fields}
    given = {field.name: value for field, value in values.items() if value}
    return given, [field for field, value in values.items() if value is None]
