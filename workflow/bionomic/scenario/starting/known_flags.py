"""The options of `bionomic init` that tell the `calibrated` fit what the user knows."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from bionomic.data.series import Series
from bionomic.fits.calibrated.settings import Calibrated
from bionomic.keys.errors import InputError
from bionomic.keys.problems import validated

_NOT_FOR_EACH = {
    "last_assessment": "an assessment is of one stock, so it can't go with --for-each. Put each "
    "stock's in two columns, and add to the fit in the scenario: "
    "`known: {stock_over_msy: {year: {column: NAME}, median: {column: NAME}}}`."
}


@dataclass(frozen=True)
class KnownFlags:
    """As they were typed."""

    max_age: str | None = None
    natural_mortality: str | None = None
    last_assessment: str | None = None
    quotas_since: str | None = None
    family: str | None = None
    fished_before: str | None = None

    @property
    def _given(self) -> list[str]:
        return [x.name for x in fields(self) if getattr(self, x.name) is not None]

    def problems(self, for_each: bool = False) -> Iterator[str]:
        """Those that need no data."""
        refused = _NOT_FOR_EACH if for_each else {}
        for name in self._given:
            try:
                self._settings(name)
            except InputError as error:
                yield from error.problems
            if name in refused:
                yield f"{flag(name)}: {refused[name]}"
        if self.max_age and self.natural_mortality:
            yield "--max-age and --natural-mortality say the same thing. Give one of them."

    def check_against(self, series: Series, whose: str = "") -> list[str]:
        """Raises if one can't be of these data, and returns any warning."""
        causes = {name: self._settings(name).conflict(series.catches) for name in self._given}
        if problems := [f"{flag(name)}: {whose}{cause}" for name, cause in causes.items() if cause]:
            raise InputError(*problems)
        since = self.quotas_since and self._settings("quotas_since").quotas_since
        if since and since > series.year[-1] + 1:
            return [
                f"Warning: --quotas-since is {since}, and the data end in {series.year[-1]}, so it "
                "has no effect yet."
            ]
        return []

    def as_yaml(self) -> dict[str, str]:
        """By the fit's key."""
        keys = {}
        for name in self._given:
            settings = self._settings(name)
            if name == "last_assessment":
                (found,) = settings.known.stock_over_msy
                status = f"{{year: {found.year}, median: {found.median:.15g}}}"
                keys["known"] = f"{{stock_over_msy: {status}}}"
            else:
                value = getattr(settings, name)
                keys[name] = json.dumps(value) if isinstance(value, str) else f"{value:.15g}"
        return keys

    def _settings(self, name: str) -> Calibrated:
        typed = getattr(self, name)
        keys: Mapping[str, Any] = {name: typed}
        if name == "last_assessment":
            year, _, status = (part.strip() for part in typed.partition(":"))
            if not (year.isdecimal() and status):
                raise InputError(
                    f"{flag(name)}: give the year, a colon, and that year's stock over the MSY "
                    "stock (B/B_MSY), as in 2014:0.6."
                )
            keys = {"known": {"stock_over_msy": {"year": year, "median": status}}}
        return validated(Calibrated, dict(keys), flag(name))


def flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
