"""Expected values are Excel's, by its documented rules."""

from datetime import date

import pytest
from openpyxl.worksheet.table import Table

from tests.workbook_files import make_book, make_spill, replace_in, write_book
from xlrel.hosts.headless import recalculate

INPUTS = {"A1": 1, "A2": 2, "A3": 3, "B1": -2, "B2": "x", "C1": date(2024, 2, 1), "C2": True, "C3": "=1/0"}
INPUTS |= {"D1": "5", "D2": 4}
NAMES = {"ages": "S!$A$1:$A$3", "gap": "S!$B$3", "twice": "2*S!$A$2", "again": "twice+1", "same_row": "S!$D1"}


def messages(calculation):
    return {failure.place.address: (failure.code, failure.message) for failure in calculation.failures}


@pytest.mark.parametrize(
    ("arguments", "received"),
    [
        ("1,,0", "1.0 omitted 0.0"),
        ("1, ,0", "1.0 omitted 0.0"),
        ("B3", "[blank]"),
        ("gap", "[blank]"),
        ("IF(A1>0,B3)", "[blank]"),
        ('""', "''"),
        ("A1:B1", "[1.0,-2.0]"),
        ("B1:B3", "[-2.0;'x';blank]"),
        ("A:B", "[1.0,-2.0;2.0,'x';3.0,blank;blank,blank;blank,blank]"),
        ("A1:A1048576", "[1.0;2.0;3.0;blank;blank]"),
        ("ages*2", "[2.0;4.0;6.0]"),
        ("twice,again", "4.0 5.0"),
        ("C1", "2024-02-01"),
        ("C1:C3", "[2024-02-01;True;#DIV/0!]"),
        ("{1,2;3,4}", "[1.0,2.0;3.0,4.0]"),
        ("_xlfn.FORMULATEXT(C3)", "'=1/0'"),
    ],
)
def test_arguments_arrive_as_the_cells_hold_them(calculate, arguments, received):
    assert calculate({**INPUTS, "E5": f"=PROBE_ECHO({arguments})"}, NAMES)["S!E5"] == received


@pytest.mark.parametrize(
    "stored",
    [
        "probe_echo",
        "[1]!PROBE_ECHO",
        "xlrel.xlam!PROBE_ECHO",
        r"'C:\Users\김 O''Neil\XLSTART\xlrel.xlam'!PROBE_ECHO",
        "_xludf.PROBE_ECHO",
        "_xlfn.PROBE_ECHO",
        "ORG.XLREL.FUNCTIONS.PROBE_ECHO",
    ],
)
def test_every_stored_form_of_a_name_is_read(calculate, stored):
    assert calculate({"A1": f'={stored}("[1]!PROBE_ECHO(")'})["S!A1"] == "'[1]!PROBE_ECHO('"


EXCEL_RESULTS = [
    ("SUMPRODUCT(--ISNUMBER(A1:B3))", 4),
    ("SUMPRODUCT(ABS(A1:A3-2))", 2),
    ("SUMPRODUCT(ROUND(A1:A3/3,1))", 2),
    ("SUMPRODUCT(LEN(B1:B3))", 3),
    ("SUMPRODUCT(_xlfn.NORM.S.DIST(A1:A3-2,TRUE))", 1.5),
    ('SUMPRODUCT(COUNTIF(A1:A3,">="&A1:A3))', 6),
    ("SUMPRODUCT(LARGE(A1:A3,{1,2}))", 5),
    ("SUMPRODUCT(ROW(A1:A3))", 6),
    ("SUMPRODUCT((A:A>1)*1,A:A)", 5),
    ("SUM(A1:INDEX(A1:A3,2))", 3),
    ("INDEX(ages,MATCH(2,ages,0)+1)", 3),
    ("ROWS(A:A)", 1_048_576),
    ("ages*10", 20),
    ("ROUND(ages/3,1)", 0.7),
    ("0.1+0.2=0.3", True),
    ('"pf "&0.1+0.2', "pf 0.3"),
    ('1E-12&""', "1E-12"),
    ('TEXT(0.000123,"0.0E+00")', "1.2E-04"),
    ('TEXT(0.1004,"0.0 %")', "10.0 %"),
    ('TEXT(C1,"yyyy-mm-dd")', "2024-02-01"),
    ("FLOOR(0.3,0.1)+CEILING(1.1,0.1)", 1.4),
    ("INT(4.35*100)", 435),
    ("LEN(0.1+0.2)", 3),
    ("SUMPRODUCT(A1:A3,D1:D3)", 8),
    ('IFERROR(SUM(INDIRECT("ages")),0)', 6),
    ("-2^2", 4),
    ("B3", 0),
    ("same_row", 4),
    ("IFERROR(C3,9)", 9),
]


@pytest.mark.parametrize(("formula", "expected"), EXCEL_RESULTS)
def test_formulas_give_what_excel_gives(calculate, formula, expected):
    assert calculate({**INPUTS, "E2": f"={formula}"}, NAMES)["S!E2"] == pytest.approx(expected)


def test_libreoffice_gives_the_same(libreoffice, path):
    cells = {f"Case {number}!E2": f"={formula}" for number, (formula, _) in enumerate(EXCEL_RESULTS)}
    inputs = {f"{case[:-2]}{address}": value for case in [*cells, "S!E2"] for address, value in INPUTS.items()}
    calculation = libreoffice.recalculate(write_book(path, inputs | cells, NAMES))
    differing = {
        formula
        for number, (formula, expected) in enumerate(EXCEL_RESULTS)
        if calculation.value(f"Case {number}", "E2") != pytest.approx(expected)
    }
    # Calc writes a small number out in full when it joins it to text.
    assert differing <= {'1E-12&""'}


def test_an_array_formula_keeps_its_size(calculate):
    calculation = calculate(
        {"A1:B2": "=PROBE_COUNT(3,3)", "D1:E3": "=PROBE_COUNT(2)", "G1": "=PROBE_COUNT(3)", "H1": "=SUM(A1:B2)"}
    )
    assert calculation["S!A1:C3"] == [[1, 2, None], [4, 5, None], [None, None, None]]
    assert calculation["S!D1:E2"] == [[1, 1], [2, 2]]
    assert calculation["S!G1:G2"] == [[1], [None]]
    assert calculation["S!H1"] == 12
    assert {address: code for address, (code, _) in messages(calculation).items()} == {"D3": "#N/A", "E3": "#N/A"}


@pytest.mark.parametrize("rows", [1, 3, 5])
def test_a_spill_takes_the_size_of_its_result(path, rows):
    cells = {"A1": rows, "B1:B3": "=PROBE_COUNT(A1)", "B2": 77, "B3": 77, "D1": "=SUM(_xlfn.ANCHORARRAY(B1))"}
    output = path.with_name("out.xlsx")
    calculation = recalculate(make_spill(write_book(path, cells | {"D2": "=SUM(B1:B9)"}), "B1"), output)
    expected = [[row if row <= rows else None] for row in range(1, 7)]
    assert calculation["S!B1:B6"] == recalculate(output)["S!B1:B6"] == expected
    assert calculation["S!D1"] == calculation["S!D2"] == rows * (rows + 1) / 2


@pytest.mark.parametrize("reader", ["A3000", "SUM(A3000:B3000)", "OFFSET(B1,2999,-1)", 'INDIRECT("A"&3000)'])
def test_the_end_of_a_long_array_can_be_read(calculate, reader):
    assert calculate({"A1:A3000": "=PROBE_COUNT(3000)", "C1": f"={reader}"})["S!C1"] == 3000


def test_a_blocked_spill_overwrites_nothing(path):
    cells = {"B1:B2": "=PROBE_COUNT(4)", "B4": "mine", "D1": "=B1+1"}
    calculation = recalculate(make_spill(write_book(path, cells), "B1"))
    assert calculation["S!B2:B4"] == [[None], [None], ["mine"]]
    assert messages(calculation) == {
        "B1": ("#SPILL!", "The result needs B1:B4, which is not empty. Clear those cells."),
        "D1": ("#SPILL!", "Passes on the error in S!B1."),
    }


def test_shared_formulas_move_their_relative_references(path):
    write_book(path, {"A1": 1, "A2": 2, "B1": "=FIRST", "B2": "=NEXT", "C2": "=NEXT"})
    replace_in(path, "<f>FIRST</f>", '<f t="shared" ref="B1:C2" si="0">A1*10+$A$1+LEN("A1")</f>')
    replace_in(path, "<f>NEXT</f>", '<f t="shared" si="0"/>')
    assert recalculate(path)["S!B1:C2"] == [[13, None], [23, 233]]


def test_tables_and_other_sheets_are_read(path):
    book = make_book({"A1": "Name", "B1": "Mean", "A2": "R", "B2": 5, "A3": "S", "B3": 7, "Kim's 표!A1": 4})
    book["S"].add_table(Table(displayName="Inputs", ref="A1:B3"))
    book["S"]["D1"] = "=PROBE_ECHO(Inputs[#All],SUM(Inputs[Mean]),'KIM''S 표'!A1)"
    book["S"]["D3"] = "=Inputs[[#This Row],[Mean]]*ROWS(Inputs)*COLUMNS(Inputs[[Name]:[Mean]])"
    book.save(path)
    assert recalculate(path)["S!D3"] == 28
    assert recalculate(path)["S!D1"] == "['Name','Mean';'R',5.0;'S',7.0] 12.0 4.0"


def test_each_failed_cell_has_its_own_cause(calculate):
    calculation = calculate({"A1": "=A2*2", "A2": "=1+PROBE_REFUSE()", "A3:B4": "=PROBE_MIXED()", "A5": "=1/0"})
    assert list(messages(calculation).items()) == [
        ("A2", ("#VALUE!", "The cover is missing.")),
        ("A4", ("#NUM!", "First point fails.")),
        ("B4", ("#NUM!", "Second point fails.")),
        ("A5", ("#DIV/0!", "The formula divides by zero.")),
        ("A1", ("#VALUE!", "Passes on the error in S!A2.")),
    ]


def test_errors_that_the_author_handles_or_asks_for_are_no_failures(calculate):
    assert not calculate({"A1": '=IFERROR(PROBE_REFUSE(),"none")', "A2": "=IF(TRUE,NA())"}).failures


def test_the_message_list_comes_after_every_error(calculate):
    calculation = calculate({"A1:B2": "=XLREL_MESSAGES()", "A4": "=1+1", "A5": "=A4+1", "A6": "=PROBE_REFUSE(A5)"})
    assert calculation["S!A2:B2"] == [["PROBE_REFUSE", "The cover is missing."]]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("IFERROR(MY_MACRO(1),0)", "MY_MACRO is not a function"),
        ("IFERROR(XLREL_VERSON(),0)", "Did you mean XLREL_VERSION?"),
        ("IFERROR([1]Other!A1,0)", "another workbook"),
        ("IFERROR(SUM((B1,C1)),0)", "cannot join"),
        ("IFERROR(SUM(B1:C1 C1:C2),0)", "cannot join"),
        ("IFERROR(SUM(S:S!B1),0)", "cannot join"),
        ("A1+1", "circular"),
        ("SUM(1", "cannot be read"),
        ("loop", "refers to itself"),
        ("bomb_20", "too many other names"),
        ("+".join(["B1"] * 400), "cannot be read"),
        ('TEXT(0.5,"# ?/?")', "cannot calculate"),
        ("SIN(B1:B3*1)+TRANSPOSE(B1:B3)", "array formula"),
    ],
)
def test_what_cannot_be_calculated_is_reported_and_loses_its_stored_value(path, formula, words):
    names = {"loop": "loop+1", "bomb_0": "1"} | {f"bomb_{n + 1}": f"bomb_{n}+bomb_{n}" for n in range(20)}
    replace_in(write_book(path, {"A1": f"={formula}", "C1": "=1+1"}, names), "<v />", "<v>42</v>")
    calculation = recalculate(path)
    assert words in messages(calculation)["A1"][1]
    assert calculation["S!C1"] == 2


def test_progress_names_the_cell_and_counts_the_formulas(path):
    seen = []
    recalculate(write_book(path, {"A1": "=PROBE_COUNT(1)", "A2": "=A1"}), progress=lambda *step: seen.append(step))
    assert seen == [(0, 2, "PROBE_COUNT in S!A1"), (1, 2, ""), (2, 2, "")]


def test_an_interruption_is_not_taken_for_a_cell_error(path):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        recalculate(write_book(path, {"A1": "=PROBE_COUNT(1)", "A2": "=A1"}), path.with_name("out.xlsx"), interrupt)
    assert list(path.parent.iterdir()) == [path]
