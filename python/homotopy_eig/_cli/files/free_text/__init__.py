r"""Matrices in text as people type, export and paste them. `read.py` has the steps.

Text is passed over only where it cannot be part of the matrix or of arithmetic on it. A note
quotes what was passed over, and the summary gives the order that was read.

- **Encoding:** UTF-8, UTF-16, UTF-32 with a byte-order mark, and legacy code pages; any line
  ends; a terminal's colour codes.
- **Separator:** comma, semicolon, tab, bar or spaces; cells may be quoted.
- **Around the matrix:** titles, footers, a header row, a first column of labels, a last column
  of words, a line with the size, blank lines, and comments after `#`, `%`, `//` or `!`.
- **Real numbers:** `1.5`, `1,5`, `1.5e3`, `1.5D+03`, `1,500.25`, `1.500,25`, `1 500,25`,
  `1.5*10^3`, `1.5*^3`, and Julia's centred dot for zero.
- **Fractions:** `1/3` and `1//3`, of whole numbers. They are as exact as decimals.
- **Complex numbers:** `1+2i`, `1 + 2im`, `(1+2j)`, `1+2*I`, `1-i`, `1/2+3*I/4`, and the pair
  `(1,2)`.

Where a file can be read in two ways, or lacks an entry, the command stops and names the place:

- `1,234`, or `1.234` between semicolons, when no other cell shows which mark is the decimal one;
- a first row or column `0, 1, 2, ...` beside other integers, with nothing else to mark it as
  labels;
- an empty cell, a short row, NaN, an infinity, a row of totals, or `(2.5)` for a negative
  number;
- rows and columns that have the same labels in different orders;
- a cell to be worked out, such as `sqrt(2)`, `10^3`, `50%`, `-k` or `1/2i`. As a label of a row
  it needs a header whose corner is empty or a word;
- arithmetic on the matrix: `K = 1e3 * [...]`, `inv([...])`, `[...]'`, a title such as `Scale
  factor: 1000`, or a later line such as `K(1, 1) = 0`;
- fractions stacked over dashes. Between two rows of the matrix, a rule must be unbroken, or have
  `|` or `+` between its dashes;
- a second matrix, a literal of three dimensions, or a list of entries, such as `(1,1) 5` or
  columns headed `row col value`;
- output with entries left out, shown by `...`, by vertical dots, by `3 more rows` or by a
  printed size that does not match;
- an array of C whose declared sizes or type would change the literal, or which has `1/2`, since
  that is 0 in C.

Some borders cannot be told from labels, and are read as labels, with a note: a first row and
column of distinct plain symbols, or the same distinct numbers in both beside a corner that is
empty or a word. Units in a title, such as `K in 10^3 N/m`, are not applied. A comment never
changes the matrix, but one that heads a list of entries or tells of rows left out stops the
command.

### Pasted matrices

- **MATLAB, Octave, Scilab:** `K = [2 -1; -1 2];`, and the display with its `1.0e+03 *` and
  `Columns 1 through 7`.
- **NumPy, PyTorch, JAX, pandas:** What `print` and `repr` give, and `np.array([[2, -1], [-1,
  2]], dtype=float)`.
- **SymPy, Maple, Sage, Maxima:** `Matrix([[1/2, I], [-I, 0]])`, `matrix([2, -1], [-1, 2])`, and
  rows in brackets.
- **Mathematica, C:** `{{2, -1}, {-1, 2}}`.
- **Julia:** `[1//2 im; -im 0]`, and the display.
- **R:** `matrix(c(2, -1, -1, 2), nrow = 2)`, and the display if it is not wrapped.
- **LaTeX:** `matrix`, `pmatrix`, `bmatrix` and `array`, with `\frac{1}{2}` and `1.5 \times
  10^{3}`.

In a session with prompts such as `>>` or `In [1]:`, the matrix is the output. If there is no
output, it is the literal in the commands. A display shows rounded numbers, and the proof is
about those.
"""
