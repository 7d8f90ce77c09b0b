"""What only workbooks have: formulas, merged cells, sheets, and cells far apart."""

import datetime
import io
import re
import sys
import zipfile

import openpyxl
import pytest

from tests.reading.support import BIDDERS, ITEMS, VALUES, read, refusal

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
            text = f'<t:table-cell o:value-type="string"><x:p>{x}</x:p></t:table-cell>'
            return x if x.startswith("<") else text
        return f'<t:table-cell o:value-type="float" o:value="{x}"><x:p>#</x:p></t:table-cell>'

    def row(cells):
        return (
            cells
            if isinstance(cells, str)
            else f"<t:table-row>{''.join(map(cell, cells))}</t:table-row>"
        )

    sheets = (
        f'<t:table t:name="s{k}" t:style-name="ta{k}">{"".join(map(row, x))}</t:table>'
        for k, x in enumerate(tables)
    )
    style = '<s:style s:name="ta{}"><s:table-properties t:display="false"/></s:style>'
    styles = f"<o:automatic-styles>{''.join(map(style.format, hidden))}</o:automatic-styles>"
    xml = f'<?xml version="1.0"?><office:document>{styles}{"".join(sheets)}</office:document>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", xml)
    return xml.encode() if flat else file.getvalue()


def changed(row, column, *cells):
    table = [[*line] for line in TABLE]
    table[row - 1][column - 1 : column - 1 + len(cells)] = cells
    return table


def cell_with(drawing, text):
    return f"<t:table-cell>{drawing}<x:p>{text}</x:p></t:table-cell>"


def result(value):
    return {r"</f><v ?/>": f"</f><v>{value}</v>"}


SAVED = {' fullCalcOnLoad="1"': ""}
PADDING = (
    '<t:table-row t:number-rows-repeated="1048570">'
    '<t:table-cell t:number-columns-repeated="16384"/></t:table-row>'
)
BOX = "<d:frame><d:text-box><x:p>99</x:p></d:text-box></d:frame>"
PICTURE = "<d:frame><d:image><x:p/></d:image><svg:title>Logo</svg:title></d:frame>"
CHART = (
    '<d:frame><d:object><office:document><t:table t:name="local-table"><t:table-row>'
    '<t:table-cell o:value-type="float" o:value="5"/></t:table-row></t:table></office:document>'
    "</d:object></d:frame>"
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
        (ods([f"<t:shapes>{CHART}{BOX}</t:shapes>", *TABLE], flat=True), {}),
        (ods([*TABLE, ["", cell_with(BOX.replace("frame", "custom-shape"), "")]]), {}),
        (ods(["<t:table-header-rows>", TABLE[0], "</t:table-header-rows>", *TABLE[1:]]), {}),
        (ods([[1, 2]], TABLE, hidden=[0]), {}),
        (ods(TABLE, flat=True), {}),
        (ods([["Read me"]], [PADDING, *TABLE]), {}),
        (ods([[1]], TABLE), {"sheet": "s1"}),
        (ods([*TABLE, PADDING, [7]]), {"range": "A1:D5"}),
        (
            ods(
                changed(
                    2,
                    2,
                    '<t:table-cell t:formula="of:=13*3" o:value-type="currency" o:value="39">'
                    "<x:p>39 €</x:p></t:table-cell>",
                )
            ),
            {},
        ),
        (
            ods(
                changed(
                    2,
                    1,
                    "<t:table-cell><o:annotation><x:p>late</x:p></o:annotation>"
                    "<x:p>A<x:span>da</x:span></x:p></t:table-cell>",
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
        (xlsx(TABLE, cells={"C3": "=B3+11"}), "sheet 's0': cell C3 .*never calculated"),
        (xlsx(TABLE, cells={"C3": "=B3+11"}, edits=result(0)), "cell C3 .*never calculated"),
        (xlsx(TABLE, cells={"A3": '="Ben"'}), "cell A3 .*never calculated"),
        (xlsx([["=1", "=2"]]), r"cell A1 .*never calculated \(as do others in A1:B1\)"),
        (xlsx([["Read me"]], changed(3, 3, "x")), "sheet 's1': row 3, column 3: 'x'"),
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
        (xlsx(TABLE, edits={"<worksheet": '<!DOCTYPE x [<!ENTITY a "b">]><worksheet'}), "damaged"),
        (ods(changed(3, 3, '<t:table-cell t:formula="of:=[.B3]"/>')), "C3 .*never calculated"),
        (
            ods(
                changed(3, 3, '<t:table-cell t:formula="of:=1" o:value-type="float" o:value="0"/>')
            ),
            "C3 .*never calculated",
        ),
        (
            ods(
                changed(
                    3,
                    3,
                    '<t:table-cell t:formula="of:=1/0" o:value-type="float" o:value="0">'
                    "<x:p>#DIV/0!</x:p></t:table-cell>",
                )
            ),
            "C3 .*holds an error",
        ),
        (ods([*TABLE, PADDING, [7]]), "cell A1048576 lies far"),
        (ods([PADDING.replace('"/>', '" o:value-type="float" o:value="1"/>')]), "A1 is repeated"),
        (ods([["Read me"]]), "holds no values"),
        (ods([TABLE[0], ["Ada", "yes", "no", "yes"]]), r"answers are words \('yes', 'no'\)"),
        (xlsx([TABLE[0], ["Ada", "yes", "no", "yes"]]), r"answers are words \('yes', 'no'\)"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_workbook_is_refused_with_its_sheet_and_cell(content, message):
    blanks = {"range": "A1:D5"} if "lies far" in message else {}
    assert re.search(message, refusal(content, blanks=blanks))


def test_a_library_that_will_not_load_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "will not load" in refusal(xlsx(TABLE))


def test_a_part_of_a_sheet_that_is_too_large_can_be_read():
    content = xlsx([{k + 1: 1} for k in range(1100)])
    assert "1,100 rows of 1,100" in refusal(content, blanks={"range": "A1:A1"}, meant=((1,),))


def test_a_formula_that_gives_zero_is_believed_as_far_as_the_workbook_was_calculated(caplog):
    assert read(xlsx(TABLE, cells={"C3": "=0"}, edits=result(0) | SAVED)).values[1][1] == 0
    assert not caplog.messages
    read(xlsx(TABLE, cells={"C3": "=0", "C4": "=0"}, edits=result(0) | SAVED))
    assert "C3 gives 0, and may never have been calculated" in caplog.text


def test_a_merged_or_repeated_number_stands_for_each_of_its_cells(caplog):
    number = '<t:table-cell o:value-type="float" o:value="31" t:number-columns-{}="3"/>'
    covered = '<t:covered-table-cell t:number-columns-repeated="2"/>'
    for content in (
        xlsx(TABLE, merged=["B5:D5"]),
        ods([*TABLE[:4], ["Dee", number.format("spanned"), covered]]),
        ods([*TABLE[:4], ["Dee", number.format("repeated")]]),
    ):
        assert read(content).values[3] == (31, 31, 31)
    assert caplog.text.count("the merged cells B5:D5") == 2


def test_sheets_that_are_left_out_are_named(caplog):
    read(xlsx([["Read me"]], TABLE, []))
    assert "the sheet 's1' is read, and not 's0'" in caplog.text
