"""Code, console sessions, printed tables and LaTeX, as people paste them."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.reading.support import BIDDERS, ITEMS, SPARSE, VALUES, read, refusal, rows

FRAME = pd.DataFrame(VALUES, index=BIDDERS, columns=ITEMS)
LISTS, BRACES = rows("[<a>, <b>, <c>]", ", "), rows("{<a>, <b>, <c>}", ",\n")
MATLAB, BLOCK = rows("<a> <b> <c>", "; "), rows("    <a>    <b>    <c>")
FLAT, TEX = rows("<a>, <b>, <c>", ", "), rows(r"<who> & <a> & <b> & <c> \\")
BY_COLUMN = "39, 27, 15, 31, 14, 38, 29, 22, 26, 13, 48, 37"
R_BIDDERS, R_ITEMS = f"c{BIDDERS}", f"c{ITEMS}"
R_COLUMNS = ", ".join(
    f"{x} = c{column}" for x, column in zip(ITEMS, zip(*VALUES, strict=True), strict=True)
)
R_PRINT = "     [,1] [,2] [,3]\n" + rows("[<k>,]   <a>   <b>   <c>")


@pytest.mark.parametrize(
    "text",
    [
        f">>> V = [{LISTS}]\n>>> ",
        ">>> import numpy as np\n>>> V = np.array([" + rows("[<a>, <b>, <c>]", ",\n...   ") + "])",
        f">>> V\n{np.array(VALUES)!r}\n>>> V.shape\n(4, 3)\n",
        f">>> print(V)\n{np.array(VALUES, float)}",
        f"Python 3.11.7 (main, Dec  4 2023, 18:10:11)\n>>> V = [{LISTS}]\n>>> V\n[{LISTS}]",
        f">>> V = np.array([{LISTS}])\n>>> linear_sum_assignment(V, maximize=True)\n"
        "(array([0, 1, 2]), array([0, 1, 2]))",
        f">>> V = [{LISTS}]\n>>> solve(V)\nTraceback (most recent call last):\n  line 1 2\nError",
        f"In [7]: V\nOut[7]: \n{np.array(VALUES, 'int32')!r}\n\nIn [8]: ",
        f"Out[3]: {np.array(VALUES)!r}",
        f"import numpy as np\nfrom scipy import optimize\n\nV = np.array([{LISTS}])\nprint(V)\n",
        f"```python\nvalues: list[list[int]] = [{LISTS}]\n```",
        f"def bids():\n    return np.asarray([{LISTS}], dtype=np.float64)\n",
        f"items = ['a', 'b', 'c']\nV = [{LISTS}]\n",
        f"tensor([{LISTS}], device='cuda:0')",
        "[" + rows("[np.int64(<a>), np.int64(<b>), np.float64(<c>.0)]", ", ") + "]",
        "[" + rows("array([<a>, <b>, <c>])", ", ") + "]",
        "V = (" + rows("(<a>, <b>, <c>)", ",\n") + ")",
        f"int v[4][3] = {{\n{BRACES}\n}};",
        f"#include <vector>\nint main() {{\n std::vector<std::vector<int>> v = {{{BRACES}}};\n}}",
        f"vector<vector<double> > v{{{BRACES}}};",
        f"/* bids */\nstatic final double[][] V = new double[][] {{{BRACES}}};",
        "float[,] v =\n{\n" + rows("  { <a>f, <b>.0f, <c>f }, // <who>") + "\n};",
        "int[][] v = {" + rows("new int[] {<a>, <b>, <c>}", ", ") + "};",
        f"v := [][]int{{{BRACES}}}",
        "let v = vec![" + rows("vec![<a>, <b>, <c>]", ", ") + "];",
        "val v = arrayOf(" + rows("intArrayOf(<a>, <b>, <c>)", ", ") + ")",
        f"const v = [{LISTS}];",
        f"const v = [{LISTS}];".replace(" ", "\u00a0"),
        f"\x1b[1;32mjulia> \x1b[0mV\n{BLOCK}",
        f'```json\n{{"values": [{LISTS}]}}\n```',
        f"In[1]:= v = {{{BRACES}}}",
        f">> V = [{MATLAB}]\n\nV =\n\n{BLOCK}\n\n>> ",
        f">> V = [{MATLAB}];\n>> size(V)\n\nans =\n\n     4     3\n",
        f">> disp(V)\n{BLOCK}",
        f"V =\n\n  4×3 int32 matrix\n\n{BLOCK}",
        f"V = 4×3\n{BLOCK}",
        f"octave:3> V\nV =\n Columns 1 and 2:\n{rows(' <a> <b>')}\n\n Column 3:\n\n{rows(' <c>')}",
        f"clear; clc\nV = [{MATLAB}]; % bids\n",
        f"julia> V = [{MATLAB}]\n4×3 Matrix{{Int64}}:\n{BLOCK}\n\njulia> ",
        f"julia> V\n4×3 Matrix{{Union{{Missing, Int64}}}}:\n{BLOCK}",
        f"V = Float64[{MATLAB}]",
        f"> V\n{R_PRINT}\n> ",
        f"> V <- matrix(c({FLAT}),\n+   nrow = 4, byrow = TRUE)\n> V\n{R_PRINT}\n> dim(V)\n[1] 4 3",
        f"V <- matrix(c({BY_COLUMN}), 4, 3)",
        f"V = matrix(data = c({BY_COLUMN}), ncol=3)",
        f"structure(c({BY_COLUMN}), dim = c(4L, 3L))",
        f"V <- matrix(c({FLAT}), dimnames = list(NULL, NULL), byrow = T, nrow = 4L)",
        f"structure(c({BY_COLUMN}), .Dim = c(4L, 3L), .Dimnames = list(NULL, c('a', 'b', 'c')))",
        f"data.frame({R_COLUMNS}, row.names = c(101, 102, 103, 104))",
        f"data.frame({R_COLUMNS}, row.names = 1:4, stringsAsFactors = FALSE)",
        f"matrix(ncol = 3, byrow = TRUE, c({FLAT}))",
        f"structure(c({BY_COLUMN}), dim = 4:3)",
        f"data.frame(id = 1:4, {R_COLUMNS})",
        f"structure(list({R_COLUMNS}), class = 'data.frame', row.names = c(NA,\n-4L))",
        f"v = [{LISTS}]\nv = np.array(v)",
        f"data.frame(key = c(7, 9, 8, 5), {R_COLUMNS}, row.names = 1)",
        "V <- rbind(" + rows("c(<a>, <b>, <c>)", ",\n") + ")",
        "cbind(c(39, 27, 15, 31), c(14, 38, 29, 22), c(26, 13, 48, 37))",
        "     [,1] [,2]\n" + rows("[<k>,]   <a>   <b>") + "\n     [,3]\n" + rows("[<k>,]   <c>"),
        re.sub("(?m)^", "#> ", R_PRINT),
        re.sub("(?m)^", "## ", R_PRINT),
        ". matrix list V\n\nV[4,3]\n    c1  c2  c3\n" + rows("r<k>  <a>  <b>  <c>"),
        "matrix V = (" + rows("<a>,<b>,<c>", r" \ ") + ")",
        rows("<a>, <b>, <c>  // <who>"),
        "% bids, by bidder\n" + rows("<a> <b> <c> % <who>"),
        rows("<a>\t<b>\t<c>\t# <who>, flat <k>a"),
        rows("<a>,<b>,<c>#<who>"),
        r"\begin{bNiceMatrix}" + rows(r"<a> & <b> & <c> \\") + r"\end{bNiceMatrix}",
        r"\pmatrix{" + rows(r"<a> & <b> & <c> \cr") + "}",
    ],
)
def test_a_paste_gives_its_matrix(text):
    assert read(text).values == VALUES


@pytest.mark.parametrize(
    "text",
    [
        f">>> df\n{FRAME}\n>>> ",
        f"In [2]: df\nOut[2]:\n{FRAME.rename_axis('bidder')}\n\n[4 rows x 3 columns]",
        FRAME.rename_axis("who").to_string(),
        FRAME.to_string(line_width=20),
        f"bids = {FRAME.to_dict('index')}",
        f"pd.DataFrame([{LISTS}], index={[*BIDDERS]}, columns={[*ITEMS]})",
        f"df = pd.DataFrame({FRAME.to_dict('list')}, index={[*BIDDERS]})",
        f"df = pd.DataFrame({FRAME.reset_index(names='name').to_dict('list')})",
        f"bids = {FRAME.stack().to_dict()}",
        f"bids = {[(*pair, value) for pair, value in FRAME.stack().to_dict().items()]}",
        "> d\n  name Attic Garden Front\n" + rows("<k>  <who>    <a>     <b>    <c>"),
        "> d\n# A tibble: 4 × 4\n  name  Attic Garden Front\n  <chr> <dbl>  <dbl> <dbl>\n"
        + rows("<k> <who>      <a>     <b>    <c>"),
        'd <- data.frame(name = c("Ada", "Ben", "Cy", "Dee"), Attic = c(39, 27, 15, 31),\n'
        "  Garden = c(14, 38, 29, 22), Front = c(26, 13, 48, 37))",
        f'matrix(c({BY_COLUMN}), nrow = 4, dimnames = list(c("Ada", "Ben", "Cy", "Dee"),\n'
        '  c("Attic", "Garden", "Front")))',
        f"matrix(c({FLAT}), nrow = 4, dimnames = list({R_BIDDERS}, {R_ITEMS}), byrow = TRUE)",
        f"matrix(c({FLAT}), dimnames = list(who = {R_BIDDERS}, what = {R_ITEMS}), 4, byrow = T)",
        f"data.frame(row.names = {R_BIDDERS}, {R_COLUMNS})",
        f"data.frame({R_COLUMNS}, tenant = {R_BIDDERS}, row.names = 'tenant')",
        f"pd.DataFrame({FRAME.assign(rent=9).to_dict('list')}, {[*BIDDERS]}, {[*ITEMS]})",
        ". list\n\n     +-------------------------------+\n     | name   Attic   Garden   Front |\n"
        "     |-------------------------------|\n"
        + rows("  <k>. | <who>      <a>       <b>      <c> |")
        + "\n     +-------------------------------+\n\n. ",
        ". list, clean\n\n       name   Attic   Garden   Front\n"
        + rows("  <k>.    <who>      <a>       <b>      <c>"),
        "T =\n\n  4×4 table\n\n     name      Attic    Garden    Front\n"
        "    _______    _____    ______    _____\n\n"
        + rows("    {'<who>'}     <a>        <b>       <c>"),
        "4×4 DataFrame\n Row │ name    Attic  Garden  Front\n     │ String  Int64  Int64   Int64\n"
        "─────┼──────────────────────────────\n"
        + rows("   <k> │ <who>        <a>      <b>     <c>"),
        "shape: (4, 4)\n┌──────┬───────┬────────┬───────┐\n│ name ┆ Attic ┆ Garden ┆ Front │\n"
        "│ ---  ┆ ---   ┆ ---    ┆ ---   │\n│ str  ┆ i64   ┆ i64    ┆ i64   │\n╞══════╪═══════╡\n"
        + rows("│ <who>  ┆ <a>    ┆ <b>     ┆ <c>    │")
        + "\n└──────┴───────┴────────┴───────┘",
        " name | Attic | Garden | Front\n------+-------+--------+------\n"
        + rows(" <who>  |    <a> |     <b> |    <c>")
        + "\n(4 rows)",
        r"\begin{tabularx}{0.8\textwidth}{l>{\raggedleft\arraybackslash}X@{}XX}"
        rf"\toprule & Attic & Garden & Front \\ \midrule {TEX} \bottomrule \end{{tabularx}}",
        r"\begin{table}[h] \caption{Bids in 2026} \begin{tabular*}{\linewidth}{lrrr}"
        r" & \multicolumn{3}{c}{\textbf{Rooms}} \\ \cmidrule(lr){2-4}"
        rf" Bidder & Attic & Garden & Front \\ {TEX} \end{{tabular*}} \end{{table}}",
        r"$$V = \bordermatrix{~ & \text{Attic} & Garden & Front \cr "
        + rows(r"\text{<who>} & <a> & <b> & <c> \cr")
        + "}$$",
        rf"\kbordermatrix{{ & Attic & Garden & Front \\ {TEX} }}",
        r"\begin{blockarray}{cccc} & Attic & Garden & Front \\ \begin{block}{c(ccc)}"
        rf"{TEX} \end{{block}} \end{{blockarray}}",
    ],
)
def test_a_paste_keeps_its_names(text):
    market = read(text)
    assert (market.values, market.bidders, market.items) == (VALUES, BIDDERS, ITEMS)


@pytest.mark.parametrize("items", [("Room 1", "Room 2", "Room 3"), ("Room 1", "Loft", "A B C")])
@pytest.mark.parametrize("who", ["Ada<k>", "Bidder <k>"])
def test_names_with_spaces_are_told_apart_by_where_r_prints_them(items, who):
    head = " " * len(who.replace("<k>", "1")) + "".join(f" {item}" for item in items)
    cells = ("".join(f" {x:{len(i)}}" for x, i in zip(row, items, strict=True)) for row in VALUES)
    names = tuple(rows(who).split("\n"))
    market = read("\n".join([head, *map(str.__add__, names, cells)]))
    assert (market.values, market.bidders, market.items) == (VALUES, names, items)


@pytest.mark.parametrize("head", ["", "A B C\n"])
@pytest.mark.parametrize("height", [2, 4])
def test_the_number_of_a_buyer_is_part_of_the_name(head, height):
    market = read(head + "\n".join(rows("Buyer <k> <a> <b> <c>").split("\n")[:height]))
    assert (market.values, market.bidders[1]) == (VALUES[:height], "Buyer 2")


def test_the_symbol_of_the_values_is_a_corner():
    body = rows(r"<k> & <a> & <b> & <c> \\")
    text = r"\begin{tabular}{c|ccc} $v_{ij}$ & 1 & 2 & 3 \\ \hline " + body + r"\end{tabular}"
    assert read(text).values == VALUES


@pytest.mark.parametrize("word", ["NA", "missing", "nothing", "null", "N/A", ".", "-", "—", "<NA>"])
def test_a_word_for_no_value_is_a_pair_never_taken(word, caplog):
    lines = [" ".join(word if x is None else str(x) for x in row) for row in SPARSE]
    for text in ("\n".join(lines), f"[{'; '.join(lines)}]", "\n".join(lines).replace(" ", ",")):
        assert read(text).values == SPARSE
    assert f"row 1, column 2 ('{word}') and 2 more" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"V = [{LISTS}]\nV[0][0] = 5\n", "changes the matrix"),
        (f">>> V = np.array([{LISTS}])\n>>> V = V.T\n", "changes the matrix"),
        (f"V = [{LISTS}]\nV.append([1, 2, 3])", "changes the matrix"),
        (f"V <- matrix(c({FLAT}), 4)\ndiag(V) <- 0", "changes the matrix"),
        (">>> a\narray([[5, 7],\n [9, 4]])\n>>> a[0, 0] = 8\n", "changes the matrix"),
        (f"V = np.array([{LISTS}])\n  .T", "changes the matrix"),
        (f"V = np.array([{LISTS}]) // 10", "follows the matrix"),
        ("np.array([[1.5, 2], [3, 4]], dtype=int)", "would round"),
        (f"5×3 Matrix{{Int64}}:\n{BLOCK}", "not of the size"),
        (f"{FRAME}\n\n[4 rows x 8 columns]", "not of the size"),
        (f"Columns 1 and 2\n{rows('<a> <b>')}\nColumn 5\n{rows('<c>')}", "does not fit"),
        (f"V = -np.array([{LISTS}])", "code is not run"),
        (f"V = np.array([{LISTS}]).T", "follows the matrix"),
        (f"V = np.array([{FLAT}]).reshape(4, 3)", "follows the matrix"),
        (f"V <- matrix(c({FLAT}), nrow = 5)", "12 numbers do not fill"),
        (f"V <- matrix(c({FLAT}), nrow = 4) * 2", "code is not run"),
        (f"matrix(c({FLAT}), 4, dimnames = list({R_BIDDERS}, {R_ITEMS})) * 100", "code is not run"),
        (f"matrix(c({FLAT}), 4) %*% diag(3)", "code is not run"),
        (f"matrix(c({FLAT}), 4) %>% t()", "code is not run"),
        ("x <- c(9, 7, 5)\ny <- c(4, 6, 3)\nv <- cbind(x, y)", "code is not run"),
        ("d <- tribble(~name, ~x, ~y,\n'a', 9, 4,\n'b', 7, 6,\n'c', 5, 3)", "code is not run"),
        ("V = reshape([9 7 5 4 6 3], 3, 2);", "code is not run"),
        (f"matrix(c({FLAT}) * 100, 4)", "code is not run"),
        (f"matrix(c({FLAT}), 4, byrow = x)", "code is not run"),
        (f"matrix(c({FLAT}), c(1, 2), 4, 3, TRUE, NULL)", "code is not run"),
        (f"matrix(c({FLAT}), 4, dimnames = list(NULL, c('a', 'b')))", "and 3 columns"),
        (f"data.frame({R_COLUMNS} / 10)", "code is not run"),
        ("rbind(c(1, 2), 2 * c(3, 4))", "code is not run"),
        (f"tf.constant([{FLAT}], shape=(4, 3))", "shape=(4, 3)"),
        ("{'Ada': {'Attic': 5}, 'Ada': {'Attic': 7}}", "'Ada' is repeated"),
        ("{'Ada': {'A': {'weight': 5}, 'B': {'cap': 7}}, 'Ben': {}}", "no table"),
        (f"V <- matrix(c({FLAT}), nrow = n)", "code is not run"),
        (f"V <- t(matrix(c({FLAT}), nrow = 3))", "code is not run"),
        ("{'Ada': {'Attic': price(1)}}", "code is not run"),
        ("[39, 14, 26]\n27 38 13\n", "code is not run"),
        (repr(np.arange(4000).reshape(40, 100)), "cut short"),
        (pd.DataFrame(np.eye(9, dtype=int)).to_string(max_cols=4), "cut short"),
        (pd.DataFrame(np.eye(9, dtype=int)).to_string(max_rows=4), "cut short"),
        (
            "# A tibble: 40 × 2\n      a     b\n  <dbl> <dbl>\n1    39    14\n# ℹ 39 more rows",
            "cut",
        ),
        ("40×2 Matrix{Int64}:\n 39  14\n  ⋮\n 27  38\n", "cut short"),
        (">>> import numpy\n>>> 1 + 1\n2\n", "no matrix"),
        (f"Columns 1 through 2\n{rows('<a> <b>')}\nColumn 3\n26\n13", "does not fit"),
        (r"\bordermatrix{ & a \cr b & 1 ", "no closing brace"),
        ("39 14\n5 6 7\n27 38\n5 8 9\n", "a value is missing"),
        ("39,14,26\n27,#N/A,13\n", "row 2, column 2"),
        ("39 14 26\n27 38 #N/A\n", "row 2, column 3"),
    ],
)
def test_a_paste_that_would_be_misread_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        f"V = [{MATLAB}];\nr = [5 5 5];",
        f">> W\nW =\n 1 2\n 3 4\n>> V\nV =\n{BLOCK}",
        f"W =\n\n 7 2 3\n 3 4 5\n\nV =\n\n{BLOCK}",
        f"a = [[1, 2], [3, 4]]\nb = [{LISTS}]",
    ],
)
def test_a_paste_of_several_matrices_is_refused(text):
    assert "matrices" in refusal(text)


def test_one_of_several_tables_in_latex_is_chosen_by_its_number():
    text = rf"\begin{{pmatrix}} 1 & 2 \end{{pmatrix}} \begin{{tabular}}{{l}}{TEX}\end{{tabular}}"
    assert "--sheet" in refusal(text) and read(text, sheet="2").values == VALUES


def test_a_tibble_may_have_spaces_in_its_names_but_no_rounded_numbers():
    text = "  who     `Top floor` Den\n  <chr>   <dbl> <dbl>\n1 Ada Lee  139.    14\n"
    market = read(text.replace("139.", " 139"))
    assert (market.bidders, market.items) == (("Ada Lee",), ("Top floor", "Den"))
    assert "rounds its numbers, as '139.'" in refusal(text)


def test_code_that_is_left_out_is_named(caplog):
    assert read(f"import numpy\nV = [{LISTS}]\nW = 50 - V\n").values == VALUES
    assert "left out 'W = 50 - V'" in caplog.text


def test_a_reserve_row_keeps_its_name_among_rows_without_one():
    assert read("rbind(c(9, 4), c(7, 6), reserve = c(1, 2))").reserve == (1, 2)


def test_brackets_and_signs_in_a_table_do_not_make_it_code():
    market = read("range = [0, 100]\nwho,Lot #1,Lot 2 (b),C#\n" + rows("[<k>] <who>,<a>,<b>,<c>"))
    assert (market.values, market.items) == (VALUES, ("Lot #1", "Lot 2 (b)", "C#"))
    assert read("# and so on ...\ni1 i2 i3\n" + BLOCK).items == ("i1", "i2", "i3")


@pytest.mark.parametrize(
    ("top", "bar", "bottom"),
    [("╭───┬───╮", "│", "╰───┴───╯"), ("╔═══╦═══╗", "║", "╚═══╩═══╝"), ("┏━┳━┓", "┃", "┗━┻━┛")],
)
def test_a_frame_may_be_drawn_in_any_style(top, bar, bottom):
    body = rows("| <who> | <a> | <b> | <c> |").replace("|", bar)
    assert read(f"{top}\n{body}\n{bottom}\n").values == VALUES


def test_the_empty_corner_of_restructured_text_is_no_cut():
    market = read("===  ===\n..   Attic  Garden  Front\n===  ===\n" + rows("<who>  <a>  <b>  <c>"))
    assert (market.values, market.items) == (VALUES, ITEMS)


def test_a_longtable_is_read_without_its_page_breaks():
    head = r" & Attic & Garden & Front \\ "
    market = read(
        rf"\begin{{longtable}}{{lrrr}}{head}\endfirsthead \caption[]{{Bids}} \\{head}\endhead"
        r"\multicolumn{4}{r}{Continued} \\ \endfoot \bottomrule \endlastfoot "
        + rows(r"<who> & <a> & <b> & <c> \\")
        + r"\end{longtable}"
    )
    assert (market.values, market.items) == (VALUES, ITEMS)


def test_nan_in_a_dict_is_named():
    assert "'nan' is not a number" in refusal("{'Ada': {'A': 5, 'B': nan}, 'Ben': {'A': 7}}")
