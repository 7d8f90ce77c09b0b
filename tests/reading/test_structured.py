"""Python objects, what pandas and NumPy write, workbooks, and bad or arbitrary bytes."""

import io
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, read_market
from tests.reading.support import refusal
from tests.support import MARKETS, ROOT

FRAME = pd.DataFrame([[2.4, 8], [0, 12]], index=["Ann", "Bo"], columns=["A", "B"])
VALUES = ((Decimal("2.4"), 8), (0, 12))


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for k, cells in enumerate(sheets):
        sheet = book.create_sheet(f"s{k}")
        for place, value in cells.items():
            sheet[place] = value
    book.save(file)
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.reset_index(),
        FRAME.reset_index(drop=True).reset_index(),
        FRAME.stack().to_frame("value"),
        FRAME.reset_index(names="who").melt("who"),
        FRAME.to_numpy(np.float32),
        pd.DataFrame([["Ann", 2.4, 8], ["Bo", 0, 12]]),
        pd.DataFrame({"who": ["Ann", "Bo"], 101: [2.4, 0], 102: [8, 12]}),
        pd.DataFrame([["2.4", "8"], ["0", "12"]]),
        Market(FRAME),
    ],
)
def test_python_objects_are_read(source):
    assert read_market(source).values == VALUES


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("m.xlsx", lambda name: FRAME.to_excel(name, startrow=2, startcol=1)),
        ("m.json", lambda name: FRAME.to_json(name, orient="records")),
        ("m.json", lambda name: FRAME.to_json(name, orient="split")),
        ("m.json", lambda name: FRAME.to_json(name, orient="values")),
        ("m.txt", FRAME.to_string),
        ("m.tex", FRAME.to_latex),
        ("m.npy", lambda name: np.save(name, np.asfortranarray(FRAME))),
        ("m.txt", lambda name: np.savetxt(name, FRAME)),
    ],
)
def test_what_pandas_and_numpy_write_is_read(name, write):
    write(name)
    assert read_market(name).values == VALUES
    assert read_market(name, transpose=True).values == tuple(zip(*VALUES, strict=True))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("m.toml", b"values = [[1]]\nreserves = [1]", "unknown key 'reserves'.*reserve"),
        ("m.toml", b"values = [[1, nan]]", "row 1, column 2"),
        ("m.toml", b"format = 3\nvalues = [[1]]", "newer release"),
        ("m.toml", b"values = " + b"[" * 999, "recursion"),
        ("m.toml", b"a" + b".a" * 99_999 + b" = 1", "nested"),
        ("m.toml", b"values = [[0x" + b"f" * 99_999 + b"]]", "limit"),
        ("m.json", b'{"values": [[1]], "values": [[2]]}', "repeated"),
        ("m.json", b"[[" + b"9" * 9999 + b"]]", "limit"),
        ("m.json", b"[[1,\n2,]]", "line 2"),
        ("m.npy", npy(np.array([[print]], object)), "allow_pickle"),
        ("m.npy", npy(np.ones((2, 2))).replace(b"(2, 2), }      ", b"(99999,99999),}"), "limit"),
        ("m.npy", npy(np.ones((2, 2)))[:-3], "not a .npy"),
        ("m.xlsx", workbook({"A1": 1, "B1": "#DIV/0!", "C1": 3}), "B1 holds an error"),
        ("m.xlsx", workbook({"A1": 1, "B1": "=A1", "C1": 3}), "never calculated"),
        ("m.xlsx", workbook({"A1": 1, "B1": "#N/A"}), "B1 holds an error"),
        ("m.xlsx", workbook({"A1": 1, "XFD999999": 1}), "limit"),
        ("m.xlsx", workbook({"A1": 1})[:-99], "not an xlsx"),
        ("m.csv", b"1," * (17 << 20), "32 MB"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_a_bad_file_is_refused(name, content, message):
    assert re.search(f"{name}: .*{message}", refusal(content, name))


def test_a_workbook_is_read_from_its_sheet_of_numbers_or_the_one_named():
    Path("m.xlsx").write_bytes(workbook({"A1": "Read me"}, {"A1": 5, "B1": 7}))
    assert read_market("m.xlsx").values == ((5, 7),)
    Path("m.xlsx").write_bytes(workbook({"A1": 1}, {"A1": 2}))
    assert read_market("m.xlsx", sheet="s1").values == ((2,),)


SAMPLES = [
    *(path.read_bytes() for path in sorted((MARKETS / "awkward").iterdir())),
    *(path.read_bytes() for path in sorted((MARKETS / "doubtful").iterdir())),
    *(path.read_bytes() for path in sorted((MARKETS / "misread").iterdir())),
    (ROOT / "explorer/reading/catalogue/houses.toml").read_bytes(),
    b'{"values": [[1, null]], "items": ["a", "b"], "tick": 0.5}',
    b"V = np.array([[1, 2], [3, 4]])",
    npy(np.eye(2)),
    workbook({"A1": "x", "A2": 2}),
]
WORDS = [*'0123,;\t\n "[](){}&\\-.e=#$|:', "\n", "10", "inf", "reserve", "bidder", "item", "value"]


@st.composite
def damaged(draw, samples):
    content = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 3))):
        k = draw(st.integers(0, len(content)))
        new = draw(st.binary(max_size=2) | st.sampled_from(WORDS).map(str.encode))
        content = content[:k] + new + content[k + draw(st.integers(0, 3)) :]
    return content


@given(
    st.binary() | damaged(SAMPLES) | st.lists(st.sampled_from(WORDS)).map("".join).map(str.encode),
    st.sampled_from(["m.csv", "m.csv", "m.toml", "m.json"]),
    st.sampled_from(
        [{}, {}, {"transpose": True}, {"header": True}, {"row_names": True}, {"layout": "long"}]
    ),
)
@settings(max_examples=1500, report_multiple_bugs=False)
def test_any_bytes_give_a_market_or_one_line(content, name, options):
    Path(name).write_bytes(content)
    for source in ({"source": name}, {"text": content.decode(errors="replace")}):
        try:
            assert isinstance(read_market(**source, **options), Market)
        except ExplorerError as error:
            assert "\n" not in str(error)
