"""The most that is read. Below these limits, reading takes linear time.

See docs/command.md, "Limits".
"""

TEXT = 2**31  # characters: order 9000 with 17 digits, which takes 20 GiB to parse
STRETCH = 2**24  # characters in which no number ends
NUMBER = 20_000  # characters; its exact value takes quadratic time. A double needs 1100 at most
OTHER_LINES = 100_000  # of a table, beyond the rows that a square of its width can have
NESTING = 32  # brackets of a literal, groups of a Fortran format, or MATLAB's structures
FORMAT_ITEMS = 100_000  # of a Fortran format, with its repetitions written out
SHEET_ROWS = 2**20  # as in Excel
SHEET_CELLS = 2**26  # from column A to the last stored cell of each row, be it only formatted
SHEET_GAPS = 2**22  # empty cells to the left of values
