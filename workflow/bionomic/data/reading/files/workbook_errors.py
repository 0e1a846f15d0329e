"""The cells of a workbook that hold an error, or a formula with no saved result.

calamine gives both as blanks, so they are looked for in the file itself.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

UNSAVED = "#UNSAVED"
Found = Iterator[tuple[int, int, str]]  # row and column, from 0, and the error


def broken_cells(content: bytes, sheet: str) -> Found:
    if not content.startswith(b"PK"):
        yield from _in_xls(content, sheet)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(archive, sheet)
        elif "content.xml" in archive.namelist():
            yield from _in_ods(archive, sheet)


def address(row: int, column: int) -> str:
    """Such as C5."""
    letters = chr(65 + column % 26)
    while (column := column // 26 - 1) >= 0:
        letters = chr(65 + column % 26) + letters
    return f"{letters}{row + 1}"


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attribute(element: Element, name: str) -> list[str]:
    return [value for key, value in element.attrib.items() if _name(key) == name]


def _in_xlsx(archive: zipfile.ZipFile, sheet: str) -> Found:
    listed = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    (link,) = next(_attribute(each, "id") for each in listed if each.get("name") == sheet)
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    row = -1
    for _, element in iterparse(archive.open(posixpath.join("/xl", target).lstrip("/"))):
        if _name(element.tag) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            letters = re.sub(r"\d", "", cell.get("r", ""))
            number = sum((ord(x) - 64) * 26**i for i, x in enumerate(letters[::-1]))
            column = number - 1 if letters else column + 1
            is_text = cell.get("t") in ("str", "inlineStr")
            if cell.get("t") == "e":
                yield row, column, cell.findtext("{*}v") or UNSAVED
            elif cell.find("{*}f") is not None and not cell.findtext("{*}v") and not is_text:
                yield row, column, UNSAVED
        element.clear()


def _in_ods(archive: zipfile.ZipFile, sheet: str) -> Found:
    row, inside = 0, False
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if event == "start" and _name(element.tag) == "table":
            row, inside = 0, _attribute(element, "name") == [sheet]
        elif event == "end" and _name(element.tag) == "table-row":
            column = 0
            for cell in element if inside else ():
                kinds, shown = _attribute(cell, "value-type"), "".join(cell.itertext())
                if "error" in kinds:
                    yield row, column, shown if shown.startswith("#") else "#VALUE!"
                elif _attribute(cell, "formula") and not kinds and not len(cell):
                    yield row, column, UNSAVED
                column += int(next(iter(_attribute(cell, "number-columns-repeated")), 1))
            row += int(next(iter(_attribute(element, "number-rows-repeated")), 1))
            element.clear()


def _in_xls(content: bytes, sheet: str) -> Found:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
    for row, cells in enumerate(book.sheet_by_name(sheet).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield row, column, xlrd.error_text_from_code.get(cell.value, "#VALUE!")
