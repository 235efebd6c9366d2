"""The files that the command reads and writes.

The content decides the format, and any of them may be compressed with gzip, bzip2 or xz. Only a
MAT-file of version 4 needs its suffix. Results are in double precision, whatever the input's
type. Sparse matrices are made dense unless `--count` or `--interval` is given. A pattern holds
ones.

- **Matrix Market:** Coordinate and array layouts, with every field and symmetry. A repeated
  entry is an error, since some programs add it and others replace it.
- **Harwell-Boeing, Rutherford-Boeing:** Assembled matrices of every type and symmetry, but not
  finite elements. Formats may have groups, `X` and `P`. Right-hand sides are passed over. A
  number whose point Fortran would move, such as `25` under `F8.1`, is an error.
- **.npy, .npz:** A matrix or a stack `(..., n, n)` of any numeric type, and SciPy's sparse .npz.
  Nothing is ever unpickled.
- **.mat:** Versions 4 to 7.3, full or sparse, stacks `(n, n, ...)`, and fields of structures.
  Objects and cells are passed over. Version 7.3 needs h5py.
- **.xlsx:** A sheet, laid out like text. A number is the shortest decimal that gives the cell's
  double, so a typed 0.1 is one tenth. A formula counts by its stored result. Strict Open XML is
  refused. It needs openpyxl.
- **Tar, zip:** A file of any format above. What macOS and Windows add is ignored. Nothing is
  unpacked to disk.
- **Text:** A table, a literal or a pasted session, or Octave's text format for full matrices.

The extra `homotopy-eig[files]` installs h5py and openpyxl.

A problem that cannot fit into memory is refused from the file's header. Text is counted as it is
read, and refused before any of it is parsed.

### Files with several matrices

A note tells what the command chose. Where it cannot choose, it lists the names. A scalar is not
chosen beside a larger array or a variable that is not numeric.

- **.npz, Octave:** `--variable` names a variable. The default is the only square matrix.
- **.mat:** `--variable` names a variable, or a field such as `Problem.aux.M`. The default is the
  only square variable; else `Problem.A`, as in the SuiteSparse collection; else the only square
  field.
- **.xlsx:** `--variable` names a sheet. The default is the only sheet with rows of numbers.
- **Tar, zip:** `--variable` names a file, with or without folder and suffix; or a variable of
  the default file. The default is the only file that is no README or licence, nor a
  `name/name_b.*` beside `name/name.*` as in the SuiteSparse collection.

### Formulas

A program that writes formulas without calculating them stores no result, or stores 0 and marks
the workbook for calculation. Both are refused. Other results in a marked workbook are used, with
a note.
"""
