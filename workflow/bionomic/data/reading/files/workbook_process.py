"""Turns the workbook on standard input into JSON, in a process of its own.

calamine holds a sheet as a full rectangle, so one stray cell in a far corner of a small file can
ask for all the machine's memory and abort the process. Here that ends only this one.
"""

import contextlib
import io
import json
import sys
from pathlib import Path
from typing import Any


def sheets(content: bytes, wanted: str, most_cells: int) -> dict[str, Any]:
    """Every sheet's name, and the rows of the wanted sheet or else of the visible ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from bionomic.data.reading.files.workbook_errors import address, broken_cells

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    listed = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    rows = {}
    for about in listed:
        named = about.name.strip().casefold() == wanted.strip().casefold()
        if named or (not wanted and about.visible == SheetVisibleEnum.Visible):
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                raise MemoryError
            cells = sheet.to_python(skip_empty_area=False)
            rows[about.name] = found = [[_plain(cell) for cell in row] for row in cells]
            for row, column, error in broken_cells(content, about.name):
                # These two say only that there is no value, as they do in a text file.
                if error not in ("#N/A", "#DIV/0!") and row < 300_000 and column < 1_000:
                    found += [[] for _ in range(row + 1 - len(found))]
                    found[row] += [""] * (column + 1 - len(found[row]))
                    found[row][column] = f"{error} in cell {address(row, column)}"
    return {"names": [about.name for about in listed], "rows": rows}


def _plain(cell: object) -> str | float:
    return float(cell) if isinstance(cell, int | float) and type(cell) is not bool else str(cell)


def main() -> None:
    sys.path.insert(0, str(Path(__file__).parents[4]))  # this package, whatever else is installed
    wanted, most_cells, memory = json.loads(sys.argv[1])
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    sys.stdout.write(json.dumps(sheets(sys.stdin.buffer.read(), wanted, most_cells)))


if __name__ == "__main__":
    main()
