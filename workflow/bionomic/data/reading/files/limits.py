"""The largest table that is read. Each limit is far above real use."""

MEGABYTE = 1_000_000

FILE_BYTES = 20 * MEGABYTE
ROWS = 250_000
COLUMNS = 1_000
FLEETS = 2_000

WORKBOOK_CELLS = 3_000_000
UNPACKED_BYTES = 150 * MEGABYTE
WORKBOOK_MEMORY = 600 * MEGABYTE
WORKBOOK_SECONDS = 60

ROWS_ABOVE_HEADER = 200

# Products and squares of numbers in this range stay finite.
SMALLEST, LARGEST = 1e-30, 1e30

TOO_LARGE = "Save the rows and columns that you need as a file of their own."
