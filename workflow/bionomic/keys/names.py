"""Names that become folders. They pass through file systems, Snakemake and Slurm unquoted."""

import hashlib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

_MARKS = " _-.()+"
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_OURS = ("figures", "report.html", "provenance.json", "comparison.csv", "index.html", "readme.md")
_SUMMARIES = ("summary.csv", "summary_totals.csv")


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


def folders_for(stocks: Sequence[tuple[str, str]], taken: Iterable[str]) -> list[str]:
    """A folder for each batch's stock: its own name where that is plain and nobody else's."""
    counts = Counter(map(_folded, [*taken, *_SUMMARIES, *(name for _, name in stocks)]))
    folders = []
    for batch, name in stocks:
        if name.isascii() and counts[_folded(name)] == 1 and not folder_problem(name):
            folders.append(name)
        else:
            letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
            stem = re.sub(r"[^A-Za-z0-9]+", "_", letters)[:40].strip("_") or "stock"
            mark = hashlib.sha256(json.dumps([batch, name]).encode()).hexdigest()[:10]
            folders.append(f"{stem}-{mark}")
    return folders


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def locate(folder: Path, typed: str) -> Path:
    """A path from a scenario, which may have been typed on Windows."""
    return folder / typed.replace("\\", "/")
