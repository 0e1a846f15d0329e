for (const table of document.querySelectorAll("table.sortable")) {
  for (const heading of table.tHead.querySelectorAll("th:has(button)")) {
    heading.addEventListener("click", () => {
      const way = heading.ariaSort === "ascending" ? -1 : 1;
      const key = (row) => {
        const cell = row.cells[heading.cellIndex];
        return heading.cellIndex ? parseFloat(cell?.dataset.value) : cell.textContent;
      };
      const rows = [...table.tBodies[0].rows].map((row) => [key(row), row]);
      // Blanks stay at the end, whichever way the rest go.
      rows.sort(([a], [b]) =>
        heading.cellIndex ? isNaN(a) - isNaN(b) || way * (a - b) || 0 : way * a.localeCompare(b),
      );
      table.tBodies[0].append(...rows.map(([, row]) => row));
      for (const other of heading.parentNode.cells) other.ariaSort = null;
      heading.ariaSort = way > 0 ? "ascending" : "descending";
    });
  }
}
