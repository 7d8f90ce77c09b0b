"""A row of reservation prices that has an unusual name."""

from decimal import Decimal

import pytest

from explorer import ExplorerError, read_market
from tests.reading.support import note_or_refusal, read, refusal

RENTS = "Tenant,Loft,Studio\nAda,12,8\nBo,13,7\n{},9,6\n"
MEANT = ((12, 8), (13, 7))


@pytest.mark.parametrize("name", ["Minimum rent", "Asking price", "Min bid", "Price (€)"])
def test_a_name_that_suggests_it_gets_a_note_whose_flag_works(name, caplog):
    assert "--reserve" in note_or_refusal(RENTS.format(name), caplog, MEANT)
    caplog.clear()
    assert read(RENTS.format(name), reserve=name).reserve == (9, 6) and not caplog.messages


def test_any_row_can_be_named_and_a_surname_gets_no_note(caplog):
    assert len(read(RENTS.format("Ann Price")).bidders) == 3 and not caplog.messages
    assert read(RENTS.format("The owner"), reserve="the  OWNER").reserve == (9, 6)
    turned = read("Flat,Ada,Bo,Owner\nLoft,12,13,9\nStudio,8,7,6", reserve="Owner", transpose=True)
    assert (turned.values, turned.reserve) == (MEANT, (9, 6))


@pytest.mark.parametrize("source", [{"text": RENTS.format("Cy")}, {"source": "houses"}])
def test_a_name_that_no_row_has_is_refused(source):
    with pytest.raises(ExplorerError, match="no row is named 'Owner'"):
        read_market(**source, reserve="Owner")


def test_unusual_names_for_both_quantities_and_reserves_get_one_piece_of_advice(run):
    table = (
        "Student;Courses wanted;Logic;Ethics\nAda;2;12;8\nBo;1;13;7\nSeats;;1;2\nMin fee;;2,50;1"
    )
    advice = "say --reserve 'Min fee' --quantity 'Courses wanted'"
    assert {*advice.split()} <= {*refusal(table, "m.csv", meant=MEANT).split()}
    shown = run("show", "m.csv", "--quantity", "Courses wanted", "--reserve", "Min fee", "--json")
    assert shown.json["reserve"] == [Decimal("2.5"), 1]
