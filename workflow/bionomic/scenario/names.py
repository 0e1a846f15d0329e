"""Names that become folders. They pass through file systems, Snakemake and Slurm unquoted."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

_MARKS = " _-.()+"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_OURS = ("figures", "report.html", "provenance.json", "comparison.csv", "index.html", "readme.md")


def folder_problem(name: str, earlier: Iterable[str] = ()) -> str | None:
    """Why a name can't be a folder's beside the earlier ones, if it can't."""
    if odd := [c for c in name if c not in _MARKS and unicodedata.category(c)[0] not in "LMN"]:
        return f"it has {odd[0]!r}, and may have only letters, digits, spaces and _ - . ( ) +"
    if not name or name[0] in " .-+" or name[-1] in " .":
        return "it must not be empty, start with a space or . - +, or end with a space or a dot"
    if len(name.encode()) > 100:
        return "it is longer than 100 bytes"
    if _DEVICES.fullmatch(name) or name.lower() in _OURS:
        return "that name is reserved"
    if twin := next((other for other in earlier if _folded(other) == _folded(name)), None):
        return f"it would share a folder with `{twin}`"
    return None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def locate(folder: Path, typed: str) -> Path:
    """A path from a scenario, which may have been typed on Windows."""
    return folder / typed.replace("\\", "/")
