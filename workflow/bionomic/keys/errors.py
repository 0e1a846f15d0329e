"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. Each problem names the file, the row or key, the cause and the remedy."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n\n".join(self.problems))


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a mistyped one, or lists them."""
    by_lower_case = {choice.lower(): choice for choice in valid}
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1):
        return f"Did you mean `{by_lower_case[nearest[0]]}`?"
    choices = list(by_lower_case.values())
    if not choices:
        return "There is nothing to choose from."
    listed = ", ".join(f"`{choice}`" for choice in choices[:20])
    return f"Choose from {listed}{' and others' if len(choices) > 20 else ''}."
