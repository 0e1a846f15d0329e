"""Files from a browser, with names that are safe to keep them under."""

import re
from pathlib import PurePosixPath

from werkzeug.datastructures import FileStorage

from bionomic.data.reading.files.limits import FILE_BYTES, MEGABYTE
from bionomic.display.language import Message, message

MOST_FILES = 5
_LONGEST_STEM, _LONGEST_SUFFIX = 150, 10  # bytes


class Refused(Exception):
    def __init__(self, said: Message) -> None:
        self.said = said


def safe_name(sent: str) -> str:
    """As near to the user's own as a file system allows, and never a path."""
    name = re.split(r"[/\\]", sent)[-1]
    name = "".join(c if c.isprintable() and c != '"' else "_" for c in name)
    path = PurePosixPath(name.strip().lstrip(". ") or "data")
    return _cut(path.stem, _LONGEST_STEM) + _cut(path.suffix, _LONGEST_SUFFIX)


def _cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def content_of(file: FileStorage) -> bytes:
    content = file.read(FILE_BYTES + 1)
    if len(content) > FILE_BYTES:
        name = safe_name(file.filename or "")
        raise Refused(message("app_too_large", name=name, megabytes=FILE_BYTES // MEGABYTE))
    return content


def received(sent: list[FileStorage]) -> dict[str, bytes]:
    """By name."""
    chosen = [file for file in sent if file.filename]
    if not chosen:
        raise Refused(message("app_no_file"))
    if len(chosen) > MOST_FILES:
        raise Refused(message("app_too_many", most=MOST_FILES))
    files = {safe_name(file.filename or ""): content_of(file) for file in chosen}
    if len({name.casefold() for name in files}) < len(chosen):
        raise Refused(message("app_same_names"))
    return files
