"""What only workbooks have: formulas, merged cells, sheets, and cells far apart."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from tests.reading.support import BIDDERS, ITEMS, VALUES, doubt, read, refusal

TABLE = [["who", *ITEMS], *([who, *row] for who, row in zip(BIDDERS, VALUES, strict=True))]


def xlsx(*tables, merged=(), hidden=(), cells=None, edits=None):
    """A workbook of the sheets s0, s1…, with some cells of s0 set, and its XML edited."""
    book, file, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.remove(book.active)
    for k, table in enumerate(tables):
        sheet = book.create_sheet(f"s{k}")
        sheet.sheet_state = "hidden" if k in hidden else "visible"
        for row in table:
            sheet.append(row)
    for place, value in (cells or {}).items():
        book["s0"][place] = value
    for cell_range in merged:
        book["s0"].merge_cells(cell_range)
    book.save(file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for pattern, replacement in (edits or {}).items():
                xml = re.sub(pattern, replacement, xml)
            new.writestr(name, xml)
    return edited.getvalue()


def ods(*tables, flat=False, hidden=()):
    """The same for OpenDocument. Text that starts with < is the XML of a cell or a row."""

    def cell(x):
        if isinstance(x, str):
            return x if x.startswith("<") else cell_with("", x)
        return bare_cell(f'office:value-type="float" office:value="{x}"', "#")

    def row(cells):
        if isinstance(cells, str):
            return cells
        return f"<table:table-row>{''.join(map(cell, cells))}</table:table-row>"

    table = '<table:table table:name="s{0}" table:style-name="ta{0}">{1}</table:table>'.format
    sheets = (table(k, "".join(map(row, x))) for k, x in enumerate(tables))
    hiding = '<style:table-properties table:display="false"/>'
    styles = "".join(f'<style:style style:name="ta{k}">{hiding}</style:style>' for k in hidden)
    styles = f"<office:automatic-styles>{styles}</office:automatic-styles>"
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    prefixes = ("office", "table", "text", "draw", "style", "svg")
    spaces = " ".join(f'xmlns:{x}="{urn}:{x}:1.0"' for x in prefixes)
    xml = f'<?xml version="1.0"?><office:document {spaces}>{styles}{"".join(sheets)}'
    xml += "</office:document>"
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", xml)
    return xml.encode() if flat else file.getvalue()


def changed(row, column, *cells):
    table = [[*line] for line in TABLE]
    table[row - 1][column - 1 : column - 1 + len(cells)] = cells
    return table


def bare_cell(attributes, text="", drawing=""):
    shown = text and f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{drawing}{shown}</table:table-cell>"


def cell_with(drawing, text):
    return bare_cell('office:value-type="string"' * bool(text), text, drawing)


def result(value):
    return {r"</f><v ?/>": f"</f><v>{value}</v>"}


STRICT = "schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
SAVED = {' fullCalcOnLoad="1"': ""}
PADDING = (
    '<table:table-row table:number-rows-repeated="1048570">'
    '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
)
BOX = "<draw:frame><draw:text-box><text:p>99</text:p></draw:text-box></draw:frame>"
REMARK = "<office:annotation><text:p>late</text:p></office:annotation>"
PICTURE = "<draw:frame><draw:image><text:p/></draw:image><svg:title>Logo</svg:title></draw:frame>"
CHART = (
    '<draw:frame><draw:object><office:document><table:table table:name="local">'
    "<table:table-row>"
    '<table:table-cell office:value-type="float" office:value="5"/>'
    "</table:table-row></table:table></office:document>"
    "</draw:object></draw:frame>"
)
FORM = [
    ["Timestamp", *TABLE[0], "Check"],
    *([datetime.datetime(2026, 3, 1, 14, k), *row, "ok"] for k, row in enumerate(TABLE[1:])),
]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (xlsx(TABLE, cells={"D2": "=13*2"}, edits=result(26)), {}),
        (xlsx([*TABLE, ["Total", "=SUM(B2:B5)", "=SUM(C2:C5)", "=SUM(D2:D5)"]]), {}),
        (
            xlsx(
                TABLE, cells={"E1": "Sum"} | {f"E{k}": "=B2" for k in range(2, 6)}, edits=result(0)
            ),
            {},
        ),
        (xlsx(TABLE, cells={"F9": "=1/0", "G1": "#REF!"}), {"range": "A1:D5"}),
        (xlsx(TABLE, cells={"E1": "x", "E2": "#REF!"}), {"columns": "A:D"}),
        (xlsx(TABLE, cells={"ALB990": 2}), {"range": "A1:D5"}),
        (xlsx(TABLE, [["Read me"]]), {}),
        (xlsx([["#DIV/0!", "=A1"]] * 3, TABLE), {"sheet": "s1"}),
        (xlsx(TABLE, [[1, 2]], hidden=[1]), {}),
        (xlsx([["Read me"]], [[*map(str, row)] for row in TABLE]), {}),
        (xlsx([["Read me"]], TABLE, cells={"ALB990": "far"}), {}),
        (xlsx([["Bids"], *TABLE], merged=["A1:D1"]), {}),
        (xlsx([[2026], *TABLE], merged=["A1:D1"]), {}),
        (xlsx([["who", "Rooms"], [None, *ITEMS], *TABLE[1:]], merged=["A1:A2", "B1:D1"]), {}),
        (xlsx([[]] * 3000 + [[None] * 200 + row for row in TABLE]), {}),
        (xlsx(TABLE, edits={r'<(c|row) r="\w+"': r"<\1"}), {}),
        (xlsx(FORM), {}),
        (xlsx(TABLE, edits={'Target="/xl/work': 'Target="../xl/work'}), {}),
        (xlsx(TABLE, edits={"<fill><patternFill ?/></fill>": "<fill/>"}), {}),
        (xlsx(TABLE, edits={STRICT: r"purl.oclc.org/ooxml/\1/"}), {}),
        (
            xlsx(
                [["bidder", "item", "value"]]
                + [
                    [row[0], *pair]
                    for row in TABLE[1:]
                    for pair in zip(ITEMS, row[1:], strict=True)
                ],
                merged=["A2:A4", "A5:A7", "A8:A10", "A11:A13"],
            ),
            {},
        ),
        (ods([*TABLE, PADDING]), {}),
        (ods(changed(2, 1, cell_with(BOX, "Ada"))), {}),
        (ods(changed(2, 1, cell_with(PICTURE, "Ada"))), {}),
        (ods(changed(2, 1, cell_with("", f"A{PICTURE}da"))), {}),
        (ods(changed(2, 1, cell_with(CHART, "Ada"))), {}),
        (ods([f"<table:shapes>{CHART}{BOX}</table:shapes>", *TABLE], flat=True), {}),
        (ods([*TABLE, ["", cell_with(BOX.replace("frame", "custom-shape"), "")]]), {}),
        (
            ods(["<table:table-header-rows>", TABLE[0], "</table:table-header-rows>", *TABLE[1:]]),
            {},
        ),
        (ods([[1, 2]], TABLE, hidden=[0]), {}),
        (ods(TABLE, flat=True), {}),
        (ods([["Read me"]], [PADDING, *TABLE]), {}),
        (ods([[1]], TABLE), {"sheet": "s1"}),
        (ods([*TABLE, PADDING.replace("1048570", "90000"), [7]]), {"range": "A1:D5"}),
        (
            ods(
                changed(
                    2,
                    2,
                    bare_cell(
                        'table:formula="of:=13*3" '
                        + 'office:value-type="currency" office:value="39"',
                        "39 €",
                    ),
                )
            ),
            {},
        ),
        (
            ods(
                changed(
                    2,
                    1,
                    cell_with(REMARK, "A<text:span>da</text:span>"),
                )
            ),
            {},
        ),
    ],
    ids=lambda x: "" if isinstance(x, bytes) else str(x),
)
def test_a_workbook_gives_its_table(content, options):
    market = read(content, **options)
    assert (market.values, market.bidders, market.items) == (VALUES, BIDDERS, ITEMS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xlsx(TABLE, cells={"C3": "=B3+11"}), "cell C3 .*never calculated"),
        (xlsx(TABLE, cells={"C3": "=B3+11"}, edits=result(0)), "cell C3 .*never calculated"),
        (xlsx(TABLE, cells={"A3": '="Ben"'}), "cell A3 .*never calculated"),
        (xlsx([["=1", "=2"]]), r"cell A1 .*never calculated"),
        (xlsx([["Read me"]], changed(3, 3, "x")), "row 3, column 3: 'x'"),
        (xlsx(TABLE, cells={"B2": datetime.date(2026, 3, 9)}), "row 2, column 2"),
        (xlsx(TABLE, cells={"B2": True}), "row 2, column 2"),
        (xlsx(TABLE, cells={"XFD999999": "x"}), "cell XFD999999 lies far"),
        (xlsx(TABLE, TABLE), "'s0', 's1'.*--sheet s0"),
        (
            xlsx(
                TABLE,
                edits={
                    "</sheetData>": "</sheetData><mergeCells>"
                    '<mergeCell ref="B2:XFD999999"/></mergeCells>'
                },
            ),
            "merged",
        ),
        (
            ods(changed(3, 3, '<table:table-cell table:formula="of:=[.B3]"/>')),
            "C3 .*never calculated",
        ),
        (
            ods(
                changed(
                    3,
                    3,
                    bare_cell('table:formula="of:=1" office:value-type="float" office:value="0"'),
                )
            ),
            "C3 .*never calculated",
        ),
        (
            ods(
                changed(
                    3,
                    3,
                    bare_cell(
                        'table:formula="of:=1/0" ' + 'office:value-type="float" office:value="0"',
                        "#DIV/0!",
                    ),
                )
            ),
            "C3 .*holds an error",
        ),
        (ods([*TABLE, PADDING, [7]]), "past the limit"),
        (
            ods([PADDING.replace('"/>', '" office:value-type="float" office:value="1"/>')]),
            "past the limit",
        ),
        (ods([["Read me"]]), "holds no values"),
        (ods([TABLE[0], ["Ada", "yes", "no", "yes"]]), r"holds words \('yes', 'no'\)"),
        (xlsx([TABLE[0], ["Ada", "yes", "no", "yes"]]), r"holds words \('yes', 'no'\)"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_workbook_is_refused_with_its_sheet_and_cell(content, message):
    assert re.search(message, refusal(content))


def test_a_part_of_a_sheet_that_is_too_large_can_be_read():
    content = xlsx([{k + 1: 1} for k in range(1100)])
    assert "past the limit" in refusal(content) and read(content, range="A1:A1").values == ((1,),)


def test_a_formula_that_gives_zero_is_believed_if_the_workbook_was_calculated():
    assert read(xlsx(TABLE, cells={"C3": "=0"}, edits=result(0) | SAVED)).values[1][1] == 0


HIDDEN = 'table:visibility="collapse"'
NINES = bare_cell('office:value-type="float" office:value="9" table:number-columns-repeated="3"')
EXTRA = ["Eli", 99, 99, 99]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (xlsx([*TABLE, EXTRA], edits={'<row r="6"': '<row r="6" hidden="1"'}), "row 6"),
        (
            xlsx(
                [[*row, x] for row, x in zip(TABLE, ["Den", 9, 9, 9, 9], strict=True)],
                edits={"<sheetData>": '<cols><col min="5" max="9" hidden="1"/></cols><sheetData>'},
            ),
            "column E",
        ),
        (
            ods(
                [
                    *TABLE,
                    f"<table:table-row {HIDDEN}>{cell_with('', 'Eli')}{NINES}</table:table-row>",
                ]
            ),
            "row 6",
        ),
        (
            ods(
                [
                    '<table:table-column table:number-columns-repeated="4"/>'
                    f"<table:table-column {HIDDEN}/>",
                    *([*row, x] for row, x in zip(TABLE, ["Den", 9, 9, 9, 9], strict=True)),
                ]
            ),
            "column E",
        ),
    ],
    ids=["xlsx row", "xlsx column", "ods row", "ods column"],
)
def test_hidden_cells_are_a_doubt(content, place):
    assert f"{place} is hidden" in doubt(content)
    assert "--no-hidden" in refusal(content, range="A1:E6")
    market = read(content, hidden=True)
    assert {"Eli", "Den"} & {*market.bidders, *market.items}


def test_an_empty_row_that_is_hidden_is_no_doubt():
    content = xlsx(TABLE, edits={"</sheetData>": '<row r="9" hidden="1"/></sheetData>'})
    assert read(content).values == VALUES


def test_a_merged_or_repeated_number_stands_for_each_of_its_cells():
    number = bare_cell('office:value-type="float" office:value="31" table:number-columns-{}="3"')
    covered = '<table:covered-table-cell table:number-columns-repeated="2"/>'
    for content in (
        xlsx(TABLE, merged=["B5:D5"]),
        ods([*TABLE[:4], ["Dee", number.format("spanned"), covered]]),
        ods([*TABLE[:4], ["Dee", number.format("repeated")]]),
    ):
        assert read(content).values[3] == (31, 31, 31)


def test_sheets_that_are_left_out_are_named(caplog):
    read(xlsx([["Read me"]], TABLE, []))
    assert "left out the sheet 's0'" in caplog.text
