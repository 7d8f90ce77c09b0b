"""A refusal names its real cause and a way on. `refusal` follows each flag that one names."""

import json
import re
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from explorer import ExplorerError
from tests.reading.support import (
    BODY,
    HEAD,
    SPARSE,
    VALUES,
    note_or_refusal,
    read,
    refusal,
    rows,
    triples,
)
from tests.support import MARKETS

DOUBTFUL = json.loads((MARKETS / "doubtful/expected.json").read_text(), parse_float=Decimal)
BLOCK, CSV = rows("<a> <b> <c>"), rows("<a>,<b>,<c>")


@pytest.mark.parametrize("name", DOUBTFUL)
@pytest.mark.parametrize("is_renamed", [False, True])
def test_each_doubtful_sample_is_read_or_refused_as_expected(name, is_renamed, run):
    expected = DOUBTFUL[name]
    file = shutil.copy(MARKETS / "doubtful" / name, "sample" if is_renamed else name)
    ran = run("solve", file, "--json")
    assert expected.get("note", "") in ran.err
    if ran.status:
        assert re.search(expected["refusal"], ran.refusal)
    if ran.status and "p_min" in expected:
        _, _, flags = ran.err.partition(" say ")
        text = Path(file).read_text("utf-8")
        Path(file).write_text(text.replace("DISALLOWED", "-inf").replace("\u00a0", " "), "utf-8")
        ran = run("solve", file, "--json", *shlex.split(flags))
    if "p_min" in expected:
        assert ran.json["p_min"] == expected["p_min"]
    assert (ran.status == 0) == (expected.keys() != {"refusal"})


@pytest.mark.parametrize(
    "text",
    [
        f"1\n4\n90\n{BLOCK}",
        f"1\n2\n3\n4\n90\n100\n{BLOCK}",
        f"1\n2\n3\n4\n90\n100\n{CSV}",
        f'"Run"\n1\n2\n3\n4\n90\n{CSV}',
        f"4 900\n{BLOCK}\n0\n",
        f"{BLOCK}\n900",
        f"{BLOCK}\nrent 900",
        f"{BLOCK}\nEND",
        f"{BLOCK}\n1 2 3 4 5 6",
        f"seed 7\n\n{BLOCK}\n\ncost 12.5",
        f"{BLOCK}\nsolution\n1 2\n2 1",
        f"2\n4\n{BLOCK}\n2\n5 6\n7 8",
        f"{HEAD}{BODY}rent,900\n",
        f"{HEAD}{BODY}Checked,by,Kim,today\n",
        f"Rent,90,\n{CSV}",
        f"2026,3\n900\n{HEAD}{BODY}",
        f"{HEAD}{BODY}{HEAD}" + rows("<who>,1,2,3").rpartition("\n")[0],
        f"4\n\n{BLOCK}\n\n900".replace("\n", "\n\n"),
    ],
)
def test_lines_around_a_table_are_named_with_the_range_that_leaves_them_out(text):
    message = refusal(text)
    assert "look like a table" in message and "a value is missing" not in message


def test_a_table_that_is_in_doubt_itself_is_still_shown():
    text = f"1\n900\n1 2 3\n{BLOCK}"
    with pytest.raises(ExplorerError, match=r"--range A3:C7$"):
        read(text)
    assert "may be values or names" in refusal(text, range="A3:C7")


def test_a_header_under_a_padded_line_is_kept():
    text = f"Rent,90,,\n{HEAD}{BODY}"
    assert "line 1 ('Rent 90')" in refusal(text) and "--range A2:D6" in refusal(text)


@pytest.mark.parametrize(
    "text", [f"{HEAD}{BODY},,,\nRent,900,,", f"{CSV}\n90,,", f"3,,\n90,,\n{CSV}", f"4,90,\n{CSV}"]
)
def test_padded_lines_around_a_table_get_a_note_with_its_range(text, caplog):
    note_or_refusal(text, caplog, VALUES)


@pytest.mark.parametrize("line", ["Ben,27,38", "Ben,27,38,13,5", "Ben,27,3B,13", "Ben,no,no,no"])
def test_a_slip_within_a_table_gets_no_flag_that_would_drop_bids(line):
    message = refusal(HEAD + BODY.replace("Ben,27,38,13", line) + "Eli,5,6,7\n")
    assert re.search("(line|row) 3", message) and "--" not in message


@pytest.mark.parametrize(
    ("text", "width"),
    [("4 3 900\n" + BLOCK, 3), ("3 2\n" + rows("<a> <b>"), 2)],
)
def test_a_first_row_that_may_be_a_size_gets_a_note(text, width, caplog):
    read(text)
    assert "may give the size: --range A2:" in caplog.text
    assert read(text, range="2:5").values == tuple(row[:width] for row in VALUES)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (",1,2,3\n" + rows("30-10<k>,<a>,<b>,<c>"), "--row-names"),
        (rows("30-10<k>,<a>,<b>,<c>"), "--row-names"),
        ("course,A,B,C\n" + rows("6.00<k>.1,<a>,<b>,<c>"), "--row-names"),
        ("tenant,30-101,30-102,30-103\n" + BODY, "--header"),
        ("30-101,30-102,30-103\n" + BODY, "--header"),
        ("tenant,101,205,307\n" + rows("<k>0,<a>,<b>,<c>"), "--header --row-names"),
        ("who,Code,A,B,C\n" + rows("<who>,30-10<k>,<a>,<b>,<c>"), "--columns who,A,B,C"),
        (",A,B,C,D\n" + rows("<who>,<k>-1,<a>,<b>,<c>"), "--columns 1,3:5"),
        (rows("x,Lee,<a>,<b>,<c>"), "--columns C,D,E"),
        (HEAD + rows("Ada,<a>,<b>,<c>"), "--no-row-names"),
        (HEAD + BODY.replace("Ben", ""), "--no-row-names"),
        ("name,1,2,3\n" + rows("Ada,<a>,<b>,<c>"), "--header"),
        ("Timestamp,Name,A,B,C\n" + rows("2026-03-0<k>,Ada,<a>,<b>,<c>"), "--no-row-names"),
        ("who,Room,Room,Room\n" + BODY, "--range A2:D5"),
        (json.dumps([{"name": "Ada", "A": a, "B": b, "C": c} for a, b, c in VALUES]), "--columns"),
    ],
)
def test_names_that_do_not_fit_have_a_way_on(text, flags):
    assert flags in refusal(text)


def test_rows_are_not_numbered_where_a_name_says_what_the_row_is():
    assert "--" not in refusal(HEAD + rows("Ada,<a>,<b>,<c>") + "\nreserve,1,1,1")


def forbidding(form, between="\n", end=","):
    cells = (end.join("<no>" if x is None else str(x) for x in row) for row in SPARSE)
    return between.join(form.format(line, k) for k, line in enumerate(cells))


@pytest.mark.parametrize("word", ["DISALLOWED", "x", "forbidden", "M", "-BIG", "nope"])
@pytest.mark.parametrize(
    "text",
    [
        HEAD + forbidding("b{1},{0}"),
        "gain = [" + forbidding("[{}]", ", ") + "]",
        "[" + forbidding("{}", "; ", " ") + "]",
        "rbind(" + forbidding("c({})", ", ") + ")",
        "bids = {" + forbidding("'b{1}': [{0}]", ", ") + "}",
        "bidder,item,value\n" + triples("{0},{1},{2}") + "\n1,2,<no>",
    ],
)
def test_a_word_for_a_forbidden_pair_points_to_minus_infinity(text, word):
    message = refusal(text.replace("<no>", word))
    assert "write -inf for a pair" in message and " --" not in message
    assert read(text.replace("<no>", "-inf")).values == SPARSE


WORDS = "Alba,Keen,Cannot\nBruno,Willing,Keen\nCleo,Keen,Keen\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Name,Mon,Tue\n{WORDS}",
        f"Name,Mon,Tue\n{WORDS}".replace(",", ";"),
        f"Name,Mon,Tue\n{WORDS}".replace(",", "\t").replace("Willing", "n/a"),
        f",Mon,Tue\n{WORDS}",
        WORDS,
        "id,Name,Mon,Tue\n" + "".join(f"{k}7,{x}\n" for k, x in enumerate(WORDS.split())),
        json.dumps(
            {"Alba": {"Mon": "Keen", "Tue": "Cannot"}, "Bo": {"Mon": "Keen", "Tue": "Keen"}}
        ),
        "bidder,item,value\nAlba,Mon,Keen\nAlba,Tue,Cannot\nBo,Mon,Keen\n",
    ],
)
def test_answers_in_words_are_called_so(text):
    assert re.search(r"the answers are words \('Keen', 'Cannot'", refusal(text))


@pytest.mark.parametrize(
    "text",
    [
        'Name,Clubs\nAlba,"Clay, Film"\nBruno,Judo\n',
        "Timestamp,Name,Which clubs?\n2025/03/02 9:14,Alba,Clay;Film\n2025/03/03 9:14,Bo,Judo\n",
        "Alba,Clay,Film\nBruno,Judo\nCleo,Film,Judo,Drama\n",
        "Alba: Clay, Film\nBruno: Judo, Film\n",
        '{"Alba": ["Clay", "Film"], "Bruno": ["Judo"]}',
        '[{"name": "Alba", "clubs": ["Clay", "Film"]}, {"name": "Bo", "clubs": ["Judo"]}]',
    ],
)
def test_lists_of_choices_are_called_so(text):
    assert re.search("lists of choices in words .*Film", refusal(text))


def test_a_header_alone_is_not_taken_for_answers():
    assert "holds no values, only names or words ('who', 'Attic'" in refusal(HEAD)
