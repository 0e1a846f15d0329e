"""The options of `bionomic init` that are keys of `advice`."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from bionomic.analyses import analysis
from bionomic.analyses.advice.settings import AdviceSettings
from bionomic.data.books import Books
from bionomic.keys.errors import InputError
from bionomic.keys.problems import validated

_ANY_MONEY = {"price": 1, "cost": 1}


@dataclass(frozen=True)
class AdviceFlags:
    """As they were typed."""

    target: str | None = None
    control: str | None = None
    creep: str | None = None
    max_cut: str | None = None
    max_rise: str | None = None

    @property
    def _given(self) -> dict[str, str]:
        return {key: value for key, value in asdict(self).items() if value is not None}

    def problems(self, mixed: bool) -> Iterator[str]:
        """Those that need no data."""
        for key, value in self._given.items():
            keys: dict[str, Any] = {**_ANY_MONEY, "control": "effort", key: value}
            try:
                validated(AdviceSettings, keys, f"--{key.replace('_', '-')}")
            except InputError as error:
                yield from error.problems
        if self.creep is not None and self.control != "effort":
            yield "--creep goes with --control effort. Add that, or leave it out."
        if mixed and self.target == "optimal":
            yield (
                "--target: with --mixed the fleet pays the cost, so no species has an optimum of "
                "its own. Give `msy`, or a multiple of the MSY stock such as 1.2."
            )

    def check_money(self, is_priced: bool) -> None:
        if self.target == "optimal" and not is_priced:
            raise InputError(
                "--target optimal needs a price and a cost. Give --price, and --cost or "
                "--revenue-share; or choose another target."
            )

    def check_against(self, books: Books | None, whose: str = "") -> None:
        """Raises if effort is to be limited, and these data have none."""
        try:
            settings = AdviceSettings.model_validate({"control": self.control or "catch"})
            analysis("advice").with_books(settings, books)
        except InputError as error:
            raise InputError(*(f"--control: {whose}{x}" for x in error.problems)) from None

    def as_yaml(self, indent: int) -> str:
        return "".join(f"{' ' * indent}{k}: {json.dumps(x)}\n" for k, x in self._given.items())
