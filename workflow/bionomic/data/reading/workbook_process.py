"""Turns the workbook on standard input into JSON, in a process of its own.

calamine holds a sheet as a full rectangle, so one stray cell in a far corner of a small file can
ask for all the machine's memory and abort the process. Here that ends only this one.
"""

import contextlib
import io
import json
import sys
from typing import Any


def sheets(content: bytes, wanted: str, most_cells: int) -> dict[str, Any]:
    """Every sheet's name, and the rows of the wanted sheet or else of the visible ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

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
            rows[about.name] = [[_plain(cell) for cell in row] for row in cells]
    return {"names": [about.name for about in listed], "rows": rows}


def _plain(cell: object) -> str | float:
    return float(cell) if isinstance(cell, int | float) and type(cell) is not bool else str(cell)


def main() -> None:
    wanted, most_cells, memory = json.loads(sys.argv[1])
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    sys.stdout.write(json.dumps(sheets(sys.stdin.buffer.read(), wanted, most_cells)))


if __name__ == "__main__":
    main()
