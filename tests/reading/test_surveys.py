"""Exports of forms and surveys, and the flags --range and --columns that pick a part of a table."""

import re

import numpy as np
import pandas as pd
import pytest

from explorer import Market, read_market, save
from tests.reading.support import (
    BIDDERS,
    BODY,
    HEAD,
    ITEMS,
    SPARSE,
    VALUES,
    doubt,
    read,
    refusal,
    rows,
    triples,
)

WHEN = "2026-03-0<k> 14:00:11"


def asked(form):
    return ",".join(form.format(item, k + 1) for k, item in enumerate(ITEMS))


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (
            f"Timestamp,Username,Your name,{asked('Most you would pay? [{}]')},Anything else?\n"
            + rows('"2026/03/0<k> 2:00:11 PM GMT+1",<who>@example.org,<who>,<a>,<b>,<c>,'),
            "'Timestamp', 'Username', 'Anything else?'",
        ),
        (
            "Zeitstempel;Attic;Garden;Wie heißt du?;Front;Bemerkungen\n"
            + rows("0<k>.03.2026 14:00:11;<a>;<b>;<who>;<c>;"),
            "'Zeitstempel', 'Bemerkungen'",
        ),
        (
            "ID,Start time,Completion time,Email,Name,Last modified time,Name2,Attic,Garden,Front\n"
            + rows(f"<k>,{WHEN},{WHEN},anonymous,,,<who>,<a>,<b>,<c>"),
            "'ID', 'Start time', 'Completion time', 'Email', 'Name', 'Last modified time'",
        ),
        (
            "StartDate,Status,IPAddress,Progress,Duration (in seconds),Finished,ResponseId,"
            f"RecipientLastName,LocationLatitude,UserLanguage,Q1,{asked('Q2_{1}')}\n"
            "Start Date,Response Type,IP Address,Progress,Duration (in seconds),Finished,"
            "Response ID,Recipient Last Name,Location Latitude,User Language,What is your name?,"
            + asked('"Your bid,\nin euros - {}"')
            + "\n"
            + ",".join(['"{""ImportId"":""x""}"'] * 14)
            + "\n"
            + rows(f"{WHEN},0,192.0.2.<k>,100,9<k>,1,R_<k>x,,48.1<k>,EN,<who>,<a>,<b>,<c>"),
            "'Progress', 'Duration (in seconds)', 'Finished', 'Response ID'",
        ),
        (
            f"id,submitdate,lastpage,startlanguage,seed,name,{asked('Bid [{}]')}\n"
            + rows(f"<k>,{WHEN},1,en,1234<k>,<who>,<a>,<b>,<c>"),
            "'id', 'submitdate', 'lastpage', 'startlanguage', 'seed'",
        ),
        (f"Timestamp,{HEAD}" + rows("170928733<k>,<who>,<a>,<b>,<c>"), "'Timestamp'"),
        (HEAD[:-1] + ",Start time\n" + rows("<who>,<a>,<b>,<c>,45352.4181<k>"), "'Start time'"),
        (
            "record_id,bids_timestamp,name,Attic,Garden,Front,bids_complete\n"
            + rows(f"<k>,{WHEN},<who>,<a>,<b>,<c>,2"),
            "'record_id', 'bids_timestamp', 'bids_complete'",
        ),
        (
            "Respondent ID,Collector ID,Start Date,Name,Your bids,,\n"
            ",,,Open-Ended Response,Attic,Garden,Front\n"
            + rows(f"1188<k>,4271,{WHEN},<who>,<a>,<b>,<c>"),
            "'Respondent ID', 'Collector ID', 'Start Date'",
        ),
        ("Matrikelnummer,Name,Attic,Garden,Front\n" + rows("<b>01,<who>,<a>,<b>,<c>"), "'Matrikel"),
        ("Name,Phone,Attic,Garden,Front\n" + rows("<who>,0171 <a>,<a>,<b>,<c>"), "'Phone'"),
        ("Attic,Name,Garden,Front\n" + rows("<a>,<who>,<b>,<c>"), ""),
        ("id,Name,Attic,Garden,Front\n" + rows("10<k>,<who>,<a>,<b>,<c>"), "'id'"),
        ("Attic,Garden,Mieter,Front,Town\n" + rows("<a>,<b>,<who>,<c>,Ulm"), "'Town'"),
        (HEAD[:-1] + ",Comment\n" + BODY.replace("13\n", "13,quiet please\n"), "'Comment'"),
        (
            HEAD[:-1] + ",Notes\n" + rows("<who>,<a>,<b>,<c>,<k>").replace(",4\n", "") + "th",
            "'Notes'",
        ),
        (",Rooms,,Other\n" + HEAD + BODY, ""),
        (HEAD + ",EUR,EUR,EUR\n" + BODY, ""),
        (HEAD + ",-,-,-\n" + BODY, ""),
        (HEAD + BODY + "\nSource: the house meeting, May 2026\n", "row 7"),
        (HEAD + BODY + ",,,\n* in euros,,,\n", "row 7"),
    ],
)
def test_an_export_gives_its_market_and_names_what_is_left_out(text, left_out, caplog):
    market = read(text)
    assert (market.values, market.bidders, market.items) == (VALUES, BIDDERS, ITEMS)
    assert left_out in caplog.text


def test_bidders_without_names_are_known_by_their_address_or_counted(caplog):
    text = "Timestamp,Email,Attic,Garden,Front\n" + rows(f"{WHEN},<who>@example.org,<a>,<b>,<c>")
    assert read(text).bidders[0] == "Ada@example.org"
    assert read("Timestamp,A\n" + rows("3/2/2026 14:00,<a>")).bidders[0] == "1"
    assert read("Q1,Q2,Q3\nBid - a,Bid - b,Bid - c\n" + rows("<a>,<b>,<c>")).items == (
        "a",
        "b",
        "c",
    )
    assert read(rows("<k>;<who>;<a>;<b>;<c>")).values == VALUES
    text = "First name,A,Last name\nAda,3,Lee\nAda,4,Ek\n"
    assert read(text).bidders == ("Ada Lee", "Ada Ek")
    market = read(HEAD + rows(",<a>,<b>,<c>"))
    assert (market.values, market.bidders[0]) == (VALUES, "1")
    assert "left out the column 'who'" in caplog.text


def test_a_form_keeps_an_item_whose_bids_count_up():
    text = "Timestamp,Attic,Name,Box\n3/2/2026 14:00,5,Ada,3\n3/2/2026 14:01,6,Ben,9\n"
    assert read(text).values == ((5, 3), (6, 9))
    assert "--keep Attic" in doubt(text + "3/2/2026 14:02,7,Cy,1", meant=((5, 3), (6, 9), (7, 1)))


@pytest.mark.parametrize(
    "text",
    [
        f"Timestamp,Name,Years here,{asked('Bid [{}]')}\n" + rows(f"{WHEN},<who>,<k>,<a>,<b>,<c>"),
        f"Timestamp,Name,{asked('How much for the {}?')},Year\n"
        + rows(f"{WHEN},<who>,<a>,<b>,<c>,<k>"),
        "Timestamp,Name,Phone,Attic,Garden,Front\n" + rows(f"{WHEN},<who>,555123<k>,<a>,<b>,<c>"),
    ],
)
def test_a_number_that_answers_another_question_is_a_doubt(text):
    assert "may be no item" in doubt(text)


@pytest.mark.parametrize(
    "text",
    [
        HEAD + BODY + "\n" + HEAD + BODY,
        "Student,Attic,Garden,Front,Room,Bid\n" + rows("<who>,<a>,<b>,<c>,Attic,9"),
        "Name,Attic,Garden,Front,,Room,Price\n" + rows("<who>,<a>,<b>,<c>,,Front,9"),
        HEAD + BODY + "\nrent,900\n",
        HEAD[:-1] + ",,rent\n" + BODY.replace("26\n", "26,,900\n"),
        HEAD + BODY + ",112,103,124\n",
        HEAD + BODY + "Checked,by,Kim,today\n",
    ],
)
def test_what_stands_beside_the_table_is_refused_and_a_range_leaves_it_out(text):
    assert re.search("--range|--columns", refusal(text))
    assert read(text, range="A1:D5").values == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "Al,ten,five,six\n" + BODY, "row 2, column 2: 'ten' is not a number"),
        ("bidder,item,value\nAda,Attic,\nBen,Front,\n", "holds no values"),
        ("bidder,item,value\n,Attic,3\nBen,Front,4\n", "row 2: a name is missing"),
        ("bidder,item,value,reserve\na,x,3,1\nb,x,4,2\n", "another 'reserve'"),
        ("4 3\n" + triples("{} {} {}") + "\n1 1 5", "line 1"),
        ('{"Ada": ["Attic", "Front"], "Ben": ["Front"]}', "words|line"),
        ("Name,Choice 1,Choice 2\nAda,Attic,Front\nBen,Front,Attic\n", "words|line"),
        ("Ada,Attic,Front\nBen,Front,Attic\n", "words|line"),
        ("Ada: Attic > Front\nBen: Front > Attic\n", "no values"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(text, message):
    assert re.search(message, refusal(text))


def test_names_in_another_encoding_need_its_name():
    content = "who,A\n表一,5\n".encode("cp932") + b"\x90\xce,3\n"
    assert "--encoding" in refusal(content)
    assert read(content, encoding="cp932").bidders == ("表一", "石")


@pytest.mark.parametrize(
    ("options", "bidders", "items"),
    [
        ({"range": "B4:D7"}, "1", ("1", "2", "3")),
        ({"range": "$a$3:$d$7"}, "Ada", ITEMS),
        ({"range": "D7:A3"}, "Ada", ITEMS),
        ({"range": "3:7", "columns": "who,Attic:Front"}, "Ada", ITEMS),
        ({"range": "A3:E7", "columns": ["attic", "Garden", "D"]}, "Ada", ITEMS),
        ({"range": "A4:E7", "columns": "2:4"}, "1", ("1", "2", "3")),
    ],
)
def test_a_range_and_columns_pick_the_table(options, bidders, items, caplog):
    text = f"Bids; 2026; 3; 4\n\n{HEAD[:-1]},rent\n{rows('<who>,<a>,<b>,<c>,900')}\n1;2\n3;4\n"
    market = read(text, **options)
    assert (market.values, market.bidders[0], market.items) == (VALUES, bidders, items)
    assert not caplog.messages


def test_columns_come_in_the_order_asked_for_from_any_source():
    frame = pd.DataFrame(VALUES, BIDDERS, ITEMS)
    save(Market(frame, reserve=[1, 2, 3]), "m.toml")
    for source in (frame, frame.to_dict("index"), "m.toml"):
        market = read_market(source, columns="Front,Attic")
        assert (market.values[0], market.bidders) == ((26, 39), BIDDERS)
    assert market.reserve == (3, 1)
    assert read_market(np.array(VALUES), columns=[3, 1], range="1:2").values == ((26, 39), (13, 27))
    assert read(frame.to_string(), range="A1:C3").items == ITEMS[:2]
    assert read("| a | b |\n|--|--|\n| 5 | 7 |\n", range="B3:B3").values == ((7,),)
    long = "x,y,z,w\n" + triples("{2},7,{1},{0}")
    assert read(long, columns="w,z,x", layout="long").values == SPARSE


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range": "B2-D5"}, "not a range such as B2:D5"),
        ({"range": "X1:Z9"}, "X1:Z9 holds no values"),
        ({"columns": "Atic"}, "no column 'Atic' for --columns: choose from 'who', 'Attic'"),
        ({"columns": "Attic,B"}, "twice"),
        ({"columns": ""}, "takes names"),
        ({"columns": 5}, "takes names"),
        ({"columns": "who"}, "no values"),
        ({"subtract_from": "ten"}, "--subtract-from: 'ten' is not a number"),
        ({"subtract_from": "-inf"}, "finite"),
    ],
)
def test_a_bad_flag_is_refused(options, message):
    assert message in refusal(HEAD + BODY, **options)


def test_show_prints_the_table_as_it_was_read_and_all_that_was_left_out(run):
    ran = run("show", "-", "--reserve", "1,2", stdin="Bids\n,A,B\nAda,€2.5,\nBen,€10,€4\n")
    assert ran.out.splitlines() == [
        "2 bidders × 2 items, tick 0.1 €; bidders Ada, Ben; items A, B",
        "",
        "bidder     A     B",
        "Ada      2.5  -inf",
        "Ben       10     4",
        "reserve    1     2",
        "",
        "Values and reservation prices are in €.",
    ]
    assert "left out row 1 ('Bids')" in ran.err and "(empty)" in ran.err
    assert not run("solve", "-", stdin="Bids\n,A,B\nAda,2,3\n").err
    assert read(run("show", "houses", "--json").out) == read_market("houses")
