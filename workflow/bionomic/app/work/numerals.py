"""Numbers as a person types them in each language. One that has two meanings is refused."""

import re

from bionomic.display.language import Language

_SPACES = re.compile(r"[\s'’]")


def plain_number(typed: str, language: Language) -> str | None:
    """With a decimal point and no other marks; None if it is no number."""
    thousands, decimal = map(re.escape, language.say("separators"))
    text = _SPACES.sub("", typed)
    if re.fullmatch(rf"[1-9]\d{{0,2}}({thousands}\d{{3}})+({decimal}\d+)?", text, re.ASCII):
        text = re.sub(thousands, "", text)
    elif re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text, re.ASCII) and not re.search(decimal, text):
        return None  # another language's thousands, or its decimals
    text = text.replace(",", ".")
    return text if re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE]\d{1,2})?", text, re.ASCII) else None


def as_typed(plain: str, language: Language) -> str:
    return plain.replace(".", language.say("separators")[1])
