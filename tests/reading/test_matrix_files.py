"""Matrix Market, DIMACS, Octave, OR-Library, PrefLib and .npy."""

from pathlib import Path

import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

from explorer import read_market
from tests.reading.support import VALUES, read, refusal, rows

MTX = "%%MatrixMarket matrix coordinate integer general\n"
OCTAVE = "# Created by Octave 9\n# name: {}\n# type: {}\n{}\n\n\n".format


@pytest.mark.parametrize(
    "matrix", [[[1, 2], [2, 5]], [[0, 2.5], [-2.5, 0]], [[1, 2, 3], [4, 0, 6]]]
)
def test_matrix_market_is_read_as_scipy_writes_it(matrix):
    for form in (np.array, sparse.coo_array):
        scipy_io.mmwrite("m.mtx", form(matrix))
        assert read_market("m.mtx").values == tuple(map(tuple, matrix))


def test_the_gaps_of_any_sparse_matrix_are_zeros():
    matrix = sparse.csr_array([[0, 9], [8, 0]])
    octave = OCTAVE("V", "sparse matrix", "# nnz: 2\n# rows: 2\n# columns: 2\n2 1 8\n1 2 9")
    for text in (str(matrix), octave, "   (2,1)   8\n   (1,2)   9\n"):
        assert read(text, subtract_from=10).values == ((10, 1), (2, 10))
    assert "not whole" in refusal("<matrix with 3 stored elements>\n  (0, 1)\t9\n")


def test_a_pattern_is_worth_one_and_a_cost_is_subtracted():
    market = read("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n")
    assert market.values == ((1, 1), (1, 0))
    text = "c costs\np asn 5 2\nn 4\nn 2\na 2 1 7\na 4 5 -3\n"
    market = read(text, subtract_from=10)
    assert (market.bidders, market.items) == (("2", "4"), ("1", "3", "5"))
    assert market.values == ((3, None, None), (None, None, 13))
    assert read(text, transpose=True).bidders == market.items


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (OCTAVE("V", "matrix", "# rows: 4\n# columns: 3\n" + rows(" <a> <b> <c>")), {}),
        (
            OCTAVE(
                "V",
                "int32 matrix",
                "# ndims: 2\n 4 3\n" + "\n".join(map(rows, ["<a>", "<b>", "<c>"])),
            ),
            {},
        ),
        (
            OCTAVE("n", "scalar", "4")
            + OCTAVE("V", "matrix", "# rows: 4\n# columns: 3\n" + rows("<a> <b> <c>")),
            {},
        ),
        (
            OCTAVE("r", "matrix", "# rows: 1\n# columns: 3\n 5 5 5")
            + OCTAVE(
                "V",
                "sparse matrix",
                "# nnz: 12\n# rows: 4\n# columns: 3\n" + rows("<k> 1 <a>\n<k> 2 <b>\n<k> 3 <c>"),
            ),
            {"sheet": "V"},
        ),
        ("4 3\n" + rows("<a> <b>\n<c>"), {"size_line": True}),
        ("4 3\n39 14 26 27 38\n13 15 29 48 31\n22 37", {}),
        ("4 3\n" + rows("<a> <b> <c>", " "), {}),
    ],
)
def test_a_matrix_under_its_size_is_read(text, options):
    assert read(text, **options).values == VALUES


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.mtx", MTX + "2 2 2\n1 1 5\n", "line 2 promises 2 entries, but 1 follow"),
        ("m.mtx", MTX + "2 2 1\n0 1 5\n", "line 3: 0, 1 is outside"),
        ("m.mtx", MTX + "2 2 2\n1 1 5\n1 1 6\n", "line 4: the pair is repeated"),
        ("m.mtx", MTX + "2 2 1\n1 1\n", "line 3: expected row column value"),
        ("m.mtx", MTX + "2 2 1\n1 1 five\n", "line 3: 'five'"),
        ("m.mtx", MTX + "900000 900000 1\n1 1 5\n", "past the limits"),
        ("m.mtx", MTX.replace("integer", "complex") + "1 1 1\n1 1 5 0\n", "real numbers"),
        ("m.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n", "promises 4 values"),
        ("m.min", "p min 2 1\nn 1 1\na 1 2 0 1 5\n", "no assignment problem"),
        ("m.asn", "p asn 3 1\nn 1\nn 2\na 1 2 5\n", "the arc 1, 2 must lead"),
        ("m.asn", "p asn 3 2\nn 1\na 1 2 5\n", "promises 2 arcs"),
        ("m.asn", "p asn 999999999 1\nn 1\na 1 2 5\n", "limit"),
        ("m.txt", OCTAVE("V", "complex matrix", "# rows: 1\n# columns: 1\n (1,2)"), "not a matrix"),
        ("m.txt", "3 2\n" + rows("<a> <b> <c>"), "line 1 has 2 cells"),
        ("m.txt", "# DATA TYPE: toc\n4: 2,{1,3}\n", "rankings"),
        ("m.txt", "4: 2,1,3\n3: 1,3,2\n", "rankings"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)


def test_numpy_files_that_are_not_read_say_why():
    np.save("m.npy", [[5, np.nan]])
    np.savez("m.npz", VALUES)
    assert "row 1, column 2: 'nan' is not" in refusal(Path("m.npy").read_bytes())
    assert "numpy.save" in refusal(Path("m.npz").read_bytes())
    np.save("m.npy", VALUES)
    assert "nothing else" in refusal(Path("m.npy").read_bytes() * 2)
