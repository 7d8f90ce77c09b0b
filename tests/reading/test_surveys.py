"""Exports of forms and surveys, and the flags --range and --columns that pick a part of a table."""

import re

import numpy as np
import pandas as pd
import pytest

from explorer import Market, read_market, save
from tests.reading.support import (
    ABOUT_A_FLAG,
    BIDDERS,
    BODY,
    HEAD,
    ITEMS,
    SPARSE,
    VALUES,
    advice,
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
        ("Attic,Name,Garden,Front\n" + rows("<a>,<who>,<b>,<c>"), "what is read"),
        ("id,Name,Attic,Garden,Front\n" + rows("10<k>,<who>,<a>,<b>,<c>"), "'id'"),
        ("Attic,Garden,Mieter,Front,Town\n" + rows("<a>,<b>,<who>,<c>,Ulm"), "'Town'"),
        (HEAD[:-1] + ",Comment\n" + BODY.replace("13\n", "13,quiet please\n"), "'Comment'"),
        (
            HEAD[:-1] + ",Notes\n" + rows("<who>,<a>,<b>,<c>,<k>").replace(",4\n", "") + "th",
            "'Notes'",
        ),
        (",Rooms,,Other\n" + HEAD + BODY, "rows 1 to 2"),
        (HEAD + ",EUR,EUR,EUR\n" + BODY, "rows 1 to 2"),
        (HEAD + ",-,-,-\n" + BODY, "rows 1 to 2"),
        (HEAD + BODY + "\nSource: the house meeting, May 2026\n", "row 7"),
        (HEAD + BODY + ",,,\n* in euros,,,\n", "row 7"),
    ],
)
def test_an_export_gives_its_market_and_names_what_is_left_out(text, left_out, caplog):
    market = read(text)
    assert (market.values, market.bidders, market.items) == (VALUES, BIDDERS, ITEMS)
    assert left_out in caplog.text
    if "--columns" in caplog.text:
        what_is_read = caplog.text.partition("what is read is")[2]
        assert read(text, **advice(what_is_read, "columns")).values == VALUES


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
    assert "A2:A5 is empty" in refusal(
        HEAD.replace("who", "x") + rows(",<a>,<b>,<c>"), row_names=True
    )
    read(HEAD.replace("who", "Mieter") + rows(",<a>,<b>,<c>"))
    assert "the item 'Mieter' has no values at all" in caplog.text


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (
            f"Timestamp,Name,Years here,{asked('Bid [{}]')}\n"
            + rows(f"{WHEN},<who>,<k>,<a>,<b>,<c>"),
            "columns",
        ),
        (
            f"Timestamp,Name,{asked('How much for the {}?')},Year\n"
            + rows(f"{WHEN},<who>,<a>,<b>,<c>,<k>"),
            "columns",
        ),
        (HEAD + BODY + "\n" + HEAD + BODY, "range"),
        ("Student,Attic,Garden,Front,Room,Bid\n" + rows("<who>,<a>,<b>,<c>,Attic,9"), "columns"),
        ("Name,Attic,Garden,Front,,Room,Price\n" + rows("<who>,<a>,<b>,<c>,,Front,9"), "columns"),
        ("39,14,26,79\n27,38,13,78\n15,29,48,92\n31,22,37,90\n112,103,124,339\n", "range"),
        (HEAD + "\n" + BODY + "\nrent,900\n", "range"),
        ("Bids\n\n" + HEAD[:-1] + ",,rent\n" + BODY.replace("26\n", "26,,900\n"), "range"),
        ("7 12\n" + rows("<a> <b> <c>"), "range"),
        (HEAD + BODY + "Iyekunlapapo,112,103,124\n", "range"),
        (rows("<a> <b> <c>") + "\n112 103 124", "range"),
        (
            "who,Attic,Garden,Front,Kokku\n"
            + BODY.replace("26\n", "26,79\n")
            .replace("13\n", "13,78\n")
            .replace("48\n", "48,92\n")
            .replace("37\n", "37,90\n"),
            "columns",
        ),
    ],
)
def test_a_refusal_names_the_very_flag_that_reads_the_table(text, flag):
    assert read(text, **advice(refusal(text), flag)).values == VALUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "Al,ten,five,six\n" + BODY, "row 2, column 2: 'ten' is not a number"),
        ("bidder,item,value\nAda,Attic,\nBen,Front,\n", r"column 3 \('value'\) is empty"),
        ("bidder,item,value\n,Attic,3\n,Front,4\n", r"column 1 \('bidder'\) is empty"),
        ("bidder,item,value\n,Attic,3\nBen,Front,4\n", "row 2, column 1: a name is missing"),
        ("bidder,item,value,reserve\na,x,3,1\nb,x,4,2\n", "another reservation price"),
        ("4 3\n" + triples("{} {} {}") + "\n1 1 5", "the pair 1, 1 is repeated"),
        ('{"Ada": ["Attic", "Front"], "Ben": ["Front"]}', "rankings, not values"),
        ("Name,Choice 1,Choice 2\nAda,Attic,Front\nBen,Front,Attic\n", "rankings, not values"),
        ("Ada,Attic,Front\nBen,Front,Attic\n", "rankings, not values"),
        ("Ada: Attic > Front\nBen: Front > Attic\n", "rankings, not values"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(text, message):
    assert re.search(message, refusal(text))


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("prefs = [[1, 0, 2], [0, 2, 1]]", ((3, 4, 2), (4, 2, 3))),
        ("Ranking\n,A,B,C\nAda,1,1,3\nBen,2,1,2\n", ((3, 3, 1), (2, 3, 2))),
        ("Rank,A,B,C\nAda,2,1,3\nBen,1,2,\n", ((2, 3, 1), (3, 2, None))),
        ("student,project,rank\na,x,1\na,y,2\nb,y,1\n", ((2, 1), (None, 2))),
        ("Name,1st choice,2nd choice\nAda,101,205\nBen,205,101\n", ((101, 205), (205, 101))),
    ],
)
def test_what_is_called_ranks_is_refused(text, points):
    assert "rankings, not values" in refusal(text, meant=points)


def test_names_in_another_encoding_are_refused():
    content = "who,A\n表一,5\n".encode("cp932") + b"\x90\xce,3\n"
    assert "garbled" in refusal(content, blanks={"encoding": "cp932"}, meant=((5,), (3,)))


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
        ({"columns": "Atic"}, "no column 'Atic': choose from 'who', 'Attic'"),
        ({"columns": "Attic,B"}, "twice"),
        ({"columns": ""}, "takes names"),
        ({"columns": 5}, "takes names"),
        ({"columns": "who"}, "'Ada' is not a number"),
        ({"subtract_from": "ten"}, "--subtract-from: 'ten' is not a number"),
        ({"subtract_from": "-inf"}, "finite"),
    ],
)
def test_a_bad_flag_is_refused(options, message):
    assert message in refusal(HEAD + BODY, meant=ABOUT_A_FLAG, **options)


def test_show_prints_the_table_as_it_was_read_and_all_that_was_left_out(run):
    ran = run("show", "-", "--reserve", "1,2", stdin="Bids\n,A,B\nAda,€2.5,\nBen,€10,€4\n")
    assert ran.out.splitlines() == [
        "2 bidders × 2 items, tick 0.1 €",
        "",
        "bidder     A     B",
        "Ada      2.5  -inf",
        "Ben       10     4",
        "reserve    1     2",
        "",
        "Values and reservation prices are in €.",
    ]
    assert "'Bids') is left out as a title" in ran.err and "is empty" in ran.err
    assert not run("solve", "-", stdin="Bids\n,A,B\nAda,2,3\n").err
    assert read(run("show", "houses", "--json").out) == read_market("houses")
