"""The brief's sentences, from the message catalogues, with numbers as each language writes them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import polib

from bionomic.storage.layout import TEMPLATES
from bionomic.tables.wording import listed

_POWERS = {"M": 6, " million": 6, "bn": 9, " billion": 9, "tn": 12, " trillion": 12}
_NUMBER = re.compile(rf"(\d+(?:,\d{{3}})*(?:\.\d+)?)(?:({'|'.join(_POWERS)})\b)?(%)?")


class Text(str):
    """Words that are already in the language, or are the user's own, and so stay as they are."""


@cache
def messages(code: str) -> dict[str, str]:
    return {entry.msgid: entry.msgstr for entry in polib.pofile(str(TEMPLATES / f"{code}.po"))}


@dataclass(frozen=True)
class Language:
    code: str = "en"

    def say(self, message: str, **values: object) -> Text:
        """A value that is a plain string is a figure in English, and a list is of such."""
        return Text(
            messages(self.code)[message].format(
                **{name: self._value(x) for name, x in values.items()}
            )
        )

    def _value(self, value: object) -> object:
        if isinstance(value, list):
            return listed((str(self._value(x)) for x in value), self.say("and"))
        return self.figure(value) if type(value) is str else value

    def figure(self, english: str) -> Text:
        """In full digits, since a billion, and even an M, is another number in some languages."""
        if self.code == "en":
            return Text(english)
        if words := {"under 1%": "rare", "over 99%": "near_certain"}.get(english):
            return self.say(words)
        marks = str.maketrans(",.", messages(self.code)["separators"])

        def written(found: re.Match[str]) -> str:
            value = Decimal(found[1].replace(",", "")) * 10 ** _POWERS.get(found[2], 0)
            digits = Text((f"{value:,.0f}" if found[2] else found[1]).translate(marks))
            return self.say("percent", value=digits) if found[3] else digits

        # Only the first number, since the user's unit may follow it.
        return Text(_NUMBER.sub(written, english, count=1).replace(" per ", f" {self.say('per')} "))

    def gist(self, english: str, message: str, **values: object) -> str:
        """For a warning that the report has in English alone: that, or its gist."""
        return english and (english if self.code == "en" else self.say(f"gist_{message}", **values))


ENGLISH = Language()
