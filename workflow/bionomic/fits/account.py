"""What a report says of a method. It is apart from the estimator, so an edit refits nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module

UNPINNED = {"interval_width": "The data can't pin them down."}


@dataclass(frozen=True)
class Account:
    summary: str  # what the method assumes, in a sentence
    shown: Mapping[str, str] = field(default_factory=dict)  # its tables to show, with captions
    caveats: Mapping[str, str] = field(default_factory=dict)  # by check: what its warning does


def account(method: str) -> Account:
    return import_module(f"{__package__}.{method}.report").ACCOUNT
