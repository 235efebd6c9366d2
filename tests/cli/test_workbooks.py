"""Excel's .xlsx."""

import datetime
import io
import sys
import zipfile

import numpy as np
import pytest

from cli.matrices import COMPLEX, REAL, assert_exactly
from homotopy_eig._cli.files.content import ReadError

openpyxl = pytest.importorskip("openpyxl")
ROWS = REAL.tolist()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def edited(data, old, new, sheet="xl/worksheets/sheet1.xml"):
    """A change in the XML, as another program would write it."""
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert old in parts[sheet]
    parts[sheet] = parts[sheet].replace(old, new)
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return stream.getvalue()


SHEETS = {
    "plain": ROWS,
    "away from the corner": [[], [], *([None, None, *row] for row in ROWS)],
    "title and labels": [
        ["Stiffness"],
        [None, *"xyz"],
        *([name, *row] for name, row in zip("xyz", ROWS, strict=True)),
        ["Saved", datetime.date(2024, 1, 2)],
    ],
    "pandas": [[None, 0, 1, 2], *([k, *row] for k, row in enumerate(ROWS))],
    "numbers as text": [[f" {x} ".replace("-", "\N{MINUS SIGN}") for x in row] for row in ROWS],
    "decimal commas as text": [["1,5", -2, 0], *ROWS[1:]],
}


@pytest.mark.parametrize("rows", SHEETS.values(), ids=SHEETS)
def test_layouts(read, rows):
    assert_exactly(read(workbook(K=rows)), REAL)


def test_complex_numbers_are_text(read):
    assert_exactly(read(workbook(K=[["1+2i", "-0.5i"], [3, "4-i"]])), COMPLEX)


def test_a_number_is_the_decimal_that_was_typed(read):
    data = edited(workbook(K=[[0.1, 2], [3, 4]]), b"0.1", b"0.10000000000000001")
    assert read(data).decimals.cells == ["0.1"]


def test_the_marks_in_text_and_in_numbers_say_nothing_about_each_other(read):
    content = read(workbook(K=[[1.125, "0,5"], ["1.125", 4]]))
    assert_exactly(content, np.array([[1.125, 0.5], [1125, 4]]))
    with pytest.raises(ReadError, match="decimals or thousands"):
        read(workbook(K=[[0.5, "1,125"], [3, 4]]))


def test_sheets_are_variables(read):
    content = read(workbook(Notes=[["order", 3], ["by hand"]], K=ROWS, Empty=[]))
    assert_exactly(content, REAL)
    assert content.notes == ("read the sheet 'K'",)
    two = workbook(K=[[1, 2, 3], [4, 5, "six"], [7, 8, 9]], M=ROWS)
    assert_exactly(read(two, variable="M"), REAL)
    with pytest.raises(ReadError, match=r"--variable NAME.*'K', 'M'"):
        read(two)
    with pytest.raises(ReadError, match="no sheet 'C'"):
        read(two, variable="C")


def test_a_wrong_size_in_the_file_cuts_nothing_off(read):
    assert_exactly(read(edited(workbook(K=ROWS), b"A1:C3", b"A1:B2")), REAL)


def with_results(data, result):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        text = archive.read("xl/worksheets/sheet1.xml")
    empty = next(form for form in (b"<v />", b"<v/>", b"<v></v>") if form in text)
    return edited(data, empty, b"<v>%d</v>" % result)


def test_a_formula_counts_by_its_stored_result(read):
    data = workbook(K=[[1, "=A1"], ["=A1", "=A1"]])
    with pytest.raises(ReadError, match="formula in B1 has no result"):
        read(data)
    assert_exactly(content := read(with_results(data, 1)), np.ones((2, 2)))
    assert "as in B1, are marked as out of date" in content.notes[0]


@pytest.mark.parametrize("mark", [b'fullCalcOnLoad="true"', b'calcMode="manual" calcOnSave="0"'])
def test_a_result_of_zero_counts_only_if_it_was_calculated(read, mark):
    data = with_results(workbook(K=[[0, "=A1"], [3, 4]]), 0)
    with pytest.raises(ReadError, match="formula in B1 has no result"):
        read(edited(data, b'fullCalcOnLoad="1"', mark, "xl/workbook.xml"))
    content = read(edited(data, b'fullCalcOnLoad="1"', b"", "xl/workbook.xml"))
    assert_exactly(content, np.array([[0.0, 0], [3, 4]]))
    assert content.notes == ()


def test_strict_open_xml_is_named(read):
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = b"purl.oclc.org/ooxml/spreadsheetml/main"
    with pytest.raises(ReadError, match="Strict Open XML"):
        read(edited(workbook(K=ROWS), usual, strict, "xl/workbook.xml"))


def far_cells(rows, content):
    cells = (b'<row r="%d"><c r="XFD%d">%s</c></row>' % (k, k, content) for k in rows)
    return edited(workbook(K=ROWS), b"</sheetData>", b"".join(cells) + b"</sheetData>")


def test_the_extent_of_a_sheet_has_limits(read):
    assert_exactly(read(far_cells(range(4, 50), b"")), REAL)
    with pytest.raises(ReadError, match="more than 67,108,864 cells"):
        read(far_cells(range(4, 5000), b""))
    with pytest.raises(ReadError, match="more than 4,194,304 empty cells"):
        read(far_cells(range(4, 500), b"<v>1</v>"))
    with pytest.raises(ReadError, match="more than 1,048,576 rows"):
        read(far_cells([10**12], b""))


@pytest.mark.parametrize("cell", [None, True, "#DIV/0!", datetime.date(2024, 5, 1)])
def test_a_cell_that_holds_no_number_is_named(read, cell):
    with pytest.raises(ReadError, match="sheet 'K': line 2, cell 2"):
        read(workbook(K=[ROWS[0], [4, cell, 6], ROWS[2]]))


def test_an_empty_workbook_and_a_damaged_one(read):
    with pytest.raises(ReadError, match="no row of numbers"):
        read(workbook(K=[]))
    with pytest.raises(ReadError, match="damaged"):
        read(edited(workbook(K=ROWS), b"</sheetData>", b""))


def test_the_missing_library_is_named(read, monkeypatch):
    data = workbook(K=ROWS)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ReadError, match="pip install openpyxl, or save the sheet as CSV"):
        read(data)
