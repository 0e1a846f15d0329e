"""Changes a scenario's file, and leaves all else in it as the user typed it.

ruamel.yaml says where each value stands, and only that span is written again. Its own writer would
indent every line anew, and join the lines of a flow mapping.
"""

import codecs
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from bionomic.keys.document import QUOTED_PATH, Block, parse_document, tidied
from bionomic.keys.errors import InputError
from bionomic.scenario.loader import load_partly
from bionomic.scenario.schema import Scenario

_UTF_16 = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_PLAIN = re.compile(r"(?!null$)\w[\w.%]*", re.IGNORECASE)
_LINE_END = re.compile(r"\r+\n?|\n|\Z")
_PROSE = ("title", "description")


@dataclass
class _Node:
    """A value, and the span of text that it fills."""

    event: Any  # its first
    start: int
    end: int
    children: list["_Node"] = field(default_factory=list)  # a mapping's keys and values alternate

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.event, events.MappingStartEvent)

    @property
    def is_alias(self) -> bool:
        return isinstance(self.event, events.AliasEvent)

    @property
    def is_flow(self) -> bool:
        return bool(getattr(self.event, "flow_style", False))

    @property
    def text(self) -> str | None:
        """Of a scalar."""
        return getattr(self.event, "value", None)

    @property
    def entries(self) -> dict[str | None, "_Node"]:
        keys, values = self.children[::2], self.children[1::2]
        return {key.text: value for key, value in zip(keys, values, strict=True)}

    @property
    def ends_within_its_line(self) -> bool:
        is_simple = bool(self.text) and self.event.style not in ("|", ">")
        return is_simple or self.is_flow or self.is_alias


@dataclass(frozen=True)
class ScenarioText:
    """A scenario's file. Each edit gives a new one, and nothing here saves it."""

    path: Path
    text: str  # with its own line ends
    mark: bytes  # of byte order

    @classmethod
    def read(cls, path: Path) -> Self:
        raw = path.read_bytes()
        mark = next((x for x in (*_UTF_16, codecs.BOM_UTF8) if raw.startswith(x)), b"")
        return cls(path, raw[len(mark) :].decode(_UTF_16.get(mark, "utf-8")), mark)

    def as_bytes(self) -> bytes:
        return self.mark + self.text.encode(_UTF_16.get(self.mark, "utf-8"))

    def document(self) -> Block:
        top: Block = parse_document(tidied(self.text), str(self.path), [])
        return top

    def loaded(self) -> Scenario:
        problems: list[str] = []
        scenario = load_partly(self.path, problems, tidied(self.text))
        if scenario is None or problems:
            raise InputError(*problems)
        return scenario

    def with_key(self, keys: Sequence[str], value: Any, comment: str = "") -> Self:
        """With the value at the end of these keys. Mappings are added on the way as needed."""
        node, held = self._root(), self.document()
        while keys and node.is_mapping and keys[0] in node.entries:
            node, held, keys = node.entries[keys[0]], held[keys[0]], keys[1:]
        changed = _with(held, keys, value)
        if keys and node.is_mapping:
            # A key that `<<` brought in is written out whole, since YAML merges one level only.
            return self._added(node, self._entry(keys[0], changed[keys[0]]), comment)
        if node.is_alias and len(keys) == 1:
            written = f"{{<<: *{node.event.anchor}, {self._entry(keys[0], value)}}}"
        else:
            written = self._written(changed)
        return self._spliced(node.start, node.end, written)

    def without_key(self, keys: Sequence[str]) -> Self:
        """Its lines go, with the comments on them."""
        *way, last = keys
        node, held = self._root(), self.document()
        for key in way:
            if not (node.is_mapping and key in node.entries):
                return self
            node, held = node.entries[key], held[key]
        if not (node.is_mapping and last in node.entries):
            return self
        if node.is_flow or len(node.entries) == 1:
            return self.with_key(way, {key: x for key, x in held.items() if key != last})
        name = next(key for key in node.children[::2] if key.text == last)
        start = len(self.text[: name.start].rstrip(" "))
        line_end = _LINE_END.search(self.text, node.entries[last].end)
        return self._spliced(start, line_end.end() if line_end else len(self.text), "")

    def values(self) -> list[str]:
        """Every one that is not prose, and so every path."""
        return [node.text for node in _scalars(self._root()) if node.text]

    def with_suffix(self, is_wanted: Callable[[str], bool], suffix: str) -> Self:
        """With another suffix on each path that is wanted."""
        edited = self
        for node in reversed(list(_scalars(self._root()))):
            if node.text and is_wanted(node.text):
                end = node.end - (node.event.style in ("'", '"'))
                edited = edited._spliced(end - len(Path(node.text).suffix), end, suffix)
        return edited

    def _root(self) -> _Node:
        # What the loader forgives is masked, letter for letter, so that no position moves.
        masked = QUOTED_PATH.sub(lambda x: re.sub(r"\\(?![ux])", "/", x[0]), self.text)
        masked = re.sub(r"(?<![^\s:,])\xa0|\t", " ", masked)
        try:
            stream = iter(YAML(typ="safe", pure=True).parse(masked))
            starts = (x for x in stream if isinstance(x, events.MappingStartEvent))
            return _node(next(starts), stream, masked)
        except YAMLError as error:
            raise InputError(f"{self.path}: its layout can't be followed: {error}") from None

    def _added(self, mapping: _Node, entry: str, comment: str) -> Self:
        """After the last entry that has no lines under it, or else first."""
        if not mapping.children:
            return self._spliced(mapping.end - 1, mapping.end - 1, entry)
        first = mapping.children[0]
        newline = next(filter(None, _LINE_END.findall(self.text)), "\n")
        before_first = re.split(r"[\r\n]", self.text[: first.start])[-1]
        next_line = newline + re.sub(r"\S", " ", before_first)
        last = next((x for x in mapping.children[::-2] if x.ends_within_its_line), None)
        if mapping.is_flow:
            gap = ", " if before_first.strip() else f",{next_line}"
            at = last.end if last else first.start
        else:
            gap, entry = next_line, f"{entry}  # {comment}" if comment else entry
            line_end = _LINE_END.search(self.text, last.end) if last else None
            at = line_end.start() if line_end else first.start
        return self._spliced(at, at, gap + entry if last else entry + gap)

    def _spliced(self, start: int, end: int, text: str) -> Self:
        gap = " " if start == end and self.text[:start].endswith(":") else ""  # a blank value
        return replace(self, text=self.text[:start] + gap + text + self.text[end:])

    def _entry(self, key: str, value: Any) -> str:
        return f"{self._written(key)}: {self._written(value)}"

    def _written(self, value: Any) -> str:
        """On one line, and as JSON in a file that is."""
        if isinstance(value, Mapping):
            return f"{{{', '.join(self._entry(*pair) for pair in value.items())}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(self._written, value))}]"
        is_json = re.match(r'\s*\{\s*"', self.text)
        if isinstance(value, str) and _PLAIN.fullmatch(value) and not is_json:
            return value
        return json.dumps(value, ensure_ascii=False)


def _node(event: Any, stream: Iterator[Any], text: str) -> _Node:
    node = _Node(event, event.start_mark.index, event.end_mark.index)
    if isinstance(event, events.CollectionStartEvent):
        while not isinstance(inner := next(stream), events.CollectionEndEvent):
            node.children.append(_node(inner, stream, text))
        node.end = inner.end_mark.index
    # The parser puts a blank value wherever the next key starts.
    pairs = zip(node.children[::2], node.children[1::2], strict=True) if node.is_mapping else ()
    for key, value in pairs:
        if value.text == "" and not value.event.style:
            value.start = value.end = text.find(":", key.end) + 1
    if node.children and not node.is_flow:  # and a block's end too
        node.end = node.children[-1].end
    return node


def _scalars(node: _Node) -> Iterator[_Node]:
    """Those that are values, and not prose."""
    if node.text is not None:
        yield node
    elif node.is_mapping:
        for key, value in node.entries.items():
            if key not in _PROSE:
                yield from _scalars(value)
    else:
        for child in node.children:
            yield from _scalars(child)


def _with(held: Any, keys: Sequence[str], value: Any) -> Any:
    if not keys:
        return value
    own = held if isinstance(held, Mapping) else {}
    return {**own, keys[0]: _with(own.get(keys[0]), keys[1:], value)}
