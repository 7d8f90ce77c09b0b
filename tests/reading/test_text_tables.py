"""Text tables and pasted matrices: each is read rightly, or refused with its cause and place."""

import csv
import io
import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, read_market
from tests.reading.support import doubt, read, refusal

VALUES = ((24, 8, 32), (0, 12, 66))


@pytest.mark.parametrize(
    "text",
    [
        "24,8,32,\n0,12,66,\n\n",
        "24, 8, 32;\n0, 12, 66;\n",
        "sep=|\n24|8|32\n0|12|66",
        "\t24\t8\t32\t\n\t0\t12\t66\t\n",
        "2 3\n24 8 32\n0 12 66\n",
        "2\n24 8 32\n0 12 66\n",
        "# made by savetxt\n2.400000000000000000e+01 8 32\n0 12 66\n",
        "V =\n\n    24     8    32\n     0    12    66\n",
        "2×3 Matrix{Int64}:\n 24 8 32\n 0 12 66\n",
        "Example 1\n24 8 32\n0 12 66\n",
        "2024-05-01,,,\n,A,B,C\nAnn,24,8,32\nBo,0,12,66\n",
        "Values, in euros\n,A,B,C\nAnn,24,8,32\nBo,0,12,66\n",
        "A;B;C\n24;8;32;\n0;12;66;\n",
        '"V1" "V2" "V3"\n"1" 24 8 32\n"2" 0 12 66\n',
        '"","id","A","B","C"\n"1",7,24,8,32\n"2",9,0,12,66\n',
        "     [,1] [,2] [,3]\n[1,]   24    8   32\n[2,]    0   12   66\n",
        "          Item 1  Item 2  Item 3\n"
        "Bidder 1      24       8      32\nBidder 2       0      12      66",
        "```\n| | A | B | C |\n|-|:-:|--:|:--|\n| Ann | 24 | 8 | 32 |\n| Bo | 0 | 12 | 66 |\n```",
        "A,B,bidder,C\n24,8,7,32\n0,12,9,66\n",
        "Room,101,205,307\nAnn,24,8,32\nBo,0,12,66\n",
        "student_id,A,B,C\n101,24,8,32\n107,0,12,66\n",
        "#\tA\tB\tC\n11\t24\t8\t32\n17\t0\t12\t66\n",
        "Ann: 24, 8, 32\nBo: 0, 12, 66\n",
        "Bidder 1,24,8,32\nBidder 2,0,12,66\n",
        "$24.00,$8.00,$32.00\n$0.00,$12.00,$66.00\n",
        "２４,8,32\n0,12,66\n",
        "item,buyer,price\n1,a,24\n2,a,8\n3,a,32\n1,b,0\n2,b,12\n3,b,66\n",
        ",Var1,Var2,value\n1,1,1,24\n2,2,1,0\n3,1,2,8\n4,2,2,12\n5,1,3,32\n6,2,3,66\n",
        "a x 24\na y 8\na z 32\nb x 0\nb y 12\nb z 66\n",
        "24 8 32; 0 12 66",
        "V = [24, 8, ...\n 32  % Ann\n 0 12 66];",
        "v = np.array([[24., 8, 32],  # Ann\n [0, 12, 66],], dtype=float)",
        "[[24  8 32]\n [ 0 12 66]]",
        "[24, 8, 32]\n[0, 12, 66]\n",
        "{{24, 8, 32}, {0, 12, 66}}",
        r"$$V = \begin{pmatrix} \underline{24} & 8 & 32 \\[0.3em]"
        r" 0 & 12 & \mathbf{66} \end{pmatrix}.$$",
        r"\begin{tabular}{l|rrr} \toprule & A & B & C \\ \hline"
        r" Ann & $24$ & 8 & 32 \\ Bo & 0 & 12 & 66 \\ \end{tabular}",
        r"24 & 8 & 32 \\ 0 & 12 & 66",
    ],
)
def test_a_table_is_read_as_it_is_meant(text, caplog):
    assert read(text).values == VALUES
    assert not caplog.messages


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("24,x,32\n0,12,66\n", "row 1, column 2: 'x' is not a number"),
        ("24,8,32\n1O,12,66\n", "row 2, column 1"),
        ("A,B\n5%,3\n", "row 2, column 1"),
        ("A,B\n10²,3\n7,7\n", "row 2, column 1"),
        ("bidder,A,B\nAnn,12k,15k\nBo,10,12\n", "row 2, column 2"),
        ("bidder,item,value\nAnn,A,about 3\nAnn,B,2\nBo,A,4\n", "row 2, column 3"),
        ("A,B,C\n7,24,8,32\n5,0,12,66\n", "one name fewer"),
        ("Bids,euros\n24,8,32\n0,12,66\n", "one name fewer"),
        ("Bidder values\n24 8 32\n0 12 66\n", "one name fewer"),
        ("5 3\n24 8 32\n0 12 66\n", "line 1 has 2 cells"),
        (",A,A,B\nx,24,8,32\ny,0,12,66\n", "column 3: the name 'A' is repeated"),
        ("bidder,item,value\na,x,1\nb,x,2\na,x,3\n", "row 4: the pair .* repeated from row 2"),
        (
            "bidder,item,value,bid\na,x,24,1\na,y,8,1\na,z,32,1\nb,x,0,1\nb,y,12,1\nb,z,66,1\n",
            "--leave-out bid",
        ),
        ("1,5;2\n1.5;3\n", "row 2, column 1.*decimal mark"),
        ("$5;3\n€4;2\n", "others in €"),
        ('"Ann,1,2\nBo,3,4\n', "line 1: a quotation mark"),
        ("a,b,reserve\n24,0,1\n8,12,1\n32,66,1\n", "--transpose"),
        ("   1.0e+03 *\n\n  1.2000  0.8000\n  0.9500  1.1000\n", "rounds its numbers"),
        ("[24 8; 0 12]'", "follows the matrix"),
        ("[[1, 2], [__import__('os'), 4]]", "row 2"),
        ("[" * 99 + "1" + "]" * 99, "expected a row"),
        (r"\begin{bmatrix} \frac{1}{2} & \frac{3}{2} \\ 0 & 12 \end{bmatrix}", "row 1, column 1"),
        (r"\begin{pmatrix} 1 & 2 \\ 0 & 12 \end{pmatrix}^T", "transposed"),
        (r"100 \cdot \begin{pmatrix} 1 & 2 \\ 0 & 12 \end{pmatrix}", "scaled"),
        ("1e999,2\n", "limit of 10"),
        ("9" * 5000 + ",2\n", "row 1, column 1"),
        pytest.param("5\n" * 50_000, "10,000 bidders", id="tall"),
        pytest.param(("1," * 1999 + "1\n") * 600, "1,000,000 values", id="huge"),
        pytest.param("55," * 30_000 + "1\n", "2,000 items", id="wide"),
        pytest.param("cbind(c(1, 2)" + ", 1:9999" * 999 + ")", "1,000,000 values", id="runs"),
        ("1," * 2500 + "1\n", "2,000 items"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(text, message):
    assert re.search(f"^m.txt: .*{message}", refusal(text))


@pytest.mark.parametrize(
    ("text", "flag", "settled", "first"),
    [
        ("1,2,3\n24,8,32\n", "--header", {"header": True}, (24, 8, 32)),
        ("0.0 1.0 2.0\n24 8 32\n", "--no-header", {"header": False}, (0, 1, 2)),
        ("A,B\n1,24\n2,8\n3,32\n", "--row-names", {"row_names": True}, (24,)),
        (",101,102\n7,24,8\n9,0,12\n", "--header", {"header": True}, (24, 8)),
        ("1,234;5\n7;9\n", "--decimal", {"decimal": "."}, (1234, 5)),
        ('"1,234",5\n7,9\n', "--decimal", {"decimal": ","}, (Decimal("1.234"), 5)),
        ("$1.200;$800\n$7;$9\n", "--decimal", {"decimal": ","}, (1200, 800)),
        ("1,1,24\n1,2,8\n2,1,0\n2,2,12\n", "--layout", {"layout": "long"}, (24, 8)),
        ("2 2\n5 7\n9 4\n", "--size-line", {"size_line": True}, (5, 7)),
        ("house,flat\n9,4\n7,6\n", "--no-row-names", {"row_names": False}, (9, 4)),
        ("0,1,2\n3,0,2\n", "--header", {"header": True}, (3, 0, 2)),
        ("1.200 800\n900 700\n", "--decimal", {"decimal": ","}, (1200, 800)),
        ("1.200\t1.500\n2.400\t1.100\n", "--decimal", {"decimal": ","}, (1200, 1500)),
        ("2,3,\n24,8,32\n0,12,66\n", "--size-line", {"size_line": True}, (24, 8, 32)),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(text, flag, settled, first, caplog):
    meant = read(text, **settled).values
    assert meant[0] == first and not caplog.messages
    assert flag in doubt(text, meant=meant)


@pytest.mark.parametrize("cells", ["A:B", "A1:B3"])
def test_a_range_does_not_make_a_size_line_bid(cells):
    text = "2,2,,\n5,7,,see me\n9,4,,\n"
    assert "--size-line" in doubt(text, meant=((5, 7), (9, 4)), range=cells)
    assert read(text, range=cells, size_line=False).values == ((2, 2), (5, 7), (9, 4))
    assert read(text, range="A2:B3").values == ((5, 7), (9, 4))


@pytest.mark.parametrize(
    ("text", "separator", "mark", "first"),
    [("1,000\n2,500\n", "space", ".", 1000), ("12,50 €\n8,20 €\n", "tab", ",", Decimal("12.5"))],
)
def test_a_comma_that_may_lie_within_a_number_is_a_doubt(text, separator, mark, first):
    assert "one number or two" in refusal(text)
    assert read(text, separator=separator, decimal=mark).values[0] == (first,)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("1,2,3\n4,5,6\n", (1, 2, 3)),
        ("5,,3\n4,9,1\n", (5, None, 3)),
        ("1.125,2.375\n3.500,4.000\n", (Decimal("1.125"), Decimal("2.375"))),
        ("1,5 2,5\n3,5 4\n", (Decimal("1.5"), Decimal("2.5"))),
        ("120,234\n210,345\n", (120, 234)),
        ("£5,£7\n£4,£3\n", (5, 7)),
        ("€5;€7\n€4;€3\n".encode("cp1252"), (5, 7)),
        ("0.33333333333333337,1\n", (Decimal("0.33333333333333337"), 1)),
    ],
)
def test_an_ordinary_file_raises_no_doubt(text, first):
    assert read(text).values[0] == first


@pytest.mark.parametrize("name", ["Σa", "Zoë", "½ ¾", "東京", "Łucja", "Ñ"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_a_name_is_not_garbled(name, encoding):
    assert read(f"who,{name}\nAda,5\n".encode(encoding)).items == (name,)


def test_reservation_prices_come_from_a_row_or_a_flag_and_follow_a_transposition():
    assert read("5,7\n9,4\nreserve,1,2\n").reserve == (1, 2)
    named = ",A,B\nAnn,5,7\nReserve price [EUR],1,\n"
    assert (read(named).reserve, read(named, reserve=3).reserve) == ((1, 0), (3, 3))
    market = read(",Ann,Bo,reserve\nA,5,9,1\n", transpose=True)
    assert (market.values, market.reserve, market.items) == (((5,), (9,)), (1,), ("A",))


def test_typed_values_are_never_names():
    assert read_market(text="1 2 3; 24 8 32").values[0] == (1, 2, 3)
    assert read_market(text="24,8,32; 0, 12, 66").values == VALUES
    assert read_market(text="1,5 -inf; 3 4").values[0] == (Decimal("1.5"), None)
    with pytest.raises(ExplorerError, match="one number or two"):
        read_market(text="1,000;2,000")
    assert read_market(text="1,000;2,000", separator="comma").values[0] == (1, 0)
    assert read_market(text="1,000;2,000", separator="space", decimal=".").values[0] == (1000,)


@given(st.data())
@settings(max_examples=400)
def test_any_way_of_saving_a_table_gives_the_same_market(data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    n, m = pick(2, 3, 5), pick(2, 3, 4)
    cents = data.draw(st.lists(st.integers(-(10**4), 10**7), min_size=n * m, max_size=n * m))
    values = [[Decimal(cents[b * m + i]) / 100 for i in range(m)] for b in range(n)]
    mark, thousands = pick(
        (".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")
    )
    form, marks = pick("{}", "${}", "{} €"), {ord("."): mark, ord(","): thousands}
    rows = [[form.format(f"{v:,.2f}".translate(marks)) for v in row] for row in values]
    items, bidders = pick(None, ["Süd", "a b", "c,d", "e;f"][:m]), pick(None, [*"vwxyz"[:n]])
    if items:
        rows = [items, *rows]
    if bidders:
        column = [pick("", "bidder"), *bidders] if items else bidders
        rows = [[name, *row] for name, row in zip(column, rows, strict=True)]
    if items and pick(True, False):
        rows = [["A title"], [], *rows]
    file, ending = io.StringIO(), pick("\n", "\r\n", "\r")
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(file, delimiter=pick(*",;\t"), lineterminator=ending, quoting=quoting).writerows(
        rows
    )
    market = read(
        file.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    )
    assert [*map(list, market.values)] == values
    assert market.items[0] == ("Süd" if items else "1")
    assert market.bidders[0] == ("v" if bidders else "1")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Market 1 30 40\nAnn 5 7\nBo 9 4\n", "left out row 1 ('Market 1 30 40')"),
        (",A,B\nAnn,5,7\n# 2,3,4\nBo,9,4\n", "left out the comment '# 2,3,4'"),
        ("# rooms 1, 2\nBids of May 3, 2026\n,A,B\nAnn,5,7\nBo,9,4\n", ""),
    ],
)
def test_a_title_or_comment_is_noted_only_if_it_may_be_data(text, note, caplog):
    assert read(text).values == ((5, 7), (9, 4))
    assert note in caplog.text and bool(note) == bool(caplog.messages)


def test_a_name_may_start_like_a_comment():
    market = read("% bid,A,B\n% made on Monday, late, too\nAnn,5,7\n% Arabica,9,4\n")
    assert (market.bidders, market.items) == (("Ann", "% Arabica"), ("A", "B"))
    assert market.values == ((5, 7), (9, 4))


@pytest.mark.parametrize("text", ["5,7 # rooms 4, 5\n9,4\n", "5 7 % was 6, 5\n9 4\n"])
def test_a_comment_that_may_be_cells_is_refused(text):
    assert re.search("(line|row) [12]", refusal(text))


def test_a_thousands_point_between_commas_is_a_doubt():
    assert refusal("1.200,800\n900,700\n").endswith("--decimal , --separator comma")
    assert read("1.200,800\n900,700\n", decimal=",", separator="comma").values[0] == (1200, 800)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "mac_roman", "cp437", "utf-32-be"])
def test_any_encoding_can_be_named(encoding):
    content = "who,Süd\nÅse,5\n".encode(encoding)
    assert read(content, encoding=encoding).bidders == ("Åse",)
    assert "encoding 'bogus'" in refusal(content, encoding="bogus")


@pytest.mark.parametrize("title", ["", "Auction of May 2026\n\n"])
def test_a_column_of_values_stays_whole_between_a_title_and_a_footnote(title):
    market = read(f"{title}A\n3298\n4321\n692\n\nSource: our own survey\n")
    assert (market.values, market.items) == (((3298,), (4321,), (692,)), ("A",))
