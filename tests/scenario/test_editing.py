"""An edit changes its own key, and leaves every other line as it was."""

from pathlib import Path

import pytest

from bionomic.scenario.editing import ScenarioText

TEXT = """\
a:
  b: 1  # mine
  c:
    d: 2
    e: [3, 4]

  # About f.
  f: {g: 5, h: 6}
i: 7
"""
BLOCK = "  c:\n    d: 2\n    e: [3, 4]\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("keys", "old", "new"),
    [
        ("ab", "  b: 1  # mine\n", ""),
        ("ac", BLOCK, ""),
        ("afg", "g: 5, ", ""),
        ("i", "i: 7\n", ""),
        ("abx", "", ""),
        ("xy", "", ""),
    ],
)
def test_a_key_is_removed(keys, old, new, line_end):
    text = ScenarioText(Path("s.yaml"), TEXT.replace("\n", line_end), b"")
    assert text.without_key(list(keys)).text == TEXT.replace(old, new).replace("\n", line_end)


def test_a_block_is_replaced_without_what_follows_it():
    edited = ScenarioText(Path("s.yaml"), TEXT, b"").with_key(["a", "c"], "x")
    assert edited.text == TEXT.replace(BLOCK, "  c:\n    x\n")
