"""The words that tell what a row or a column is, and tests of what kind of cells it holds."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from explorer.reading.tables.grid import Rows, TableCell
from explorer.reading.tables.numerals import is_absent, looks_numeric

_BIDDER = (
    "(bidder|buyer|agent|player|person|subject|participant|student|respondent|household)s?"
    "|bieter|käufer|acheteurs?|comprador"
)
_ITEM = "(item|object|good|lot|house|slot|product|room|flat|objet)s?|objekte?|gut"
_SUFFIX = r"([ _.]?(id|name|no\.?|number|#))?"
_UNIT = r"( ?[(\[$].*)?:?"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


BIDDER = _words(rf"({_BIDDER}){_SUFFIX}")
ITEM = _words(rf"({_ITEM}){_SUFFIX}")
VALUE = _words(rf"(values?|valuations?|bids?|amount|wtp|utility|wert|valeur){_UNIT}")
MELTED = _words(r"var[12]|variable|level_[01]")
"""What R and pandas call the labels of a long table."""
INDEX = _words(rf"({_BIDDER}){_SUFFIX}|names?|(\w+[ _.])?id|index|no\.|#|unnamed: 0")
CORNER = _words(rf"({INDEX.pattern}|({_ITEM}){_SUFFIX})( ?[/\\].*)?|[a-z]_(i,?j|ji|b,?i)")
RESERVE = _words(
    rf"((reserve[sd]?|reservations?)([ _.-]?(prices?|values?|preis))?"
    rf"|(minimum|starting|floor)[ _](price|bid)s?|mindestpreis){_UNIT}"
)
MAYBE_RESERVE = _words(
    r"((min(imum|\.)?|lowest|asking|opening|start(ing)?|base|list|floor|seller'?s?)[ _-]"
    rf"(price|bid|rent|fee|offer|value|charge)s?|(price|rent|fee)s?|price floor){_UNIT}"
)
"""Names that may stand for the reservation prices."""
SUPPLY = _words(rf"(suppl(y|ies)|seats|capacit(y|ies)|copies){_UNIT}")
QUANTITY = _words(rf"(quantit(y|ies)|qty\.?){_UNIT}")
_UNITS = (
    r"slots|quotas?|units|demand|stock|available|places|spots|spaces|inventory|weights?|limit|cap"
    r"|amount|volume|load|size|enroll?ment|vacancies|positions|openings|tickets|lots|rooms"
    rf"|{SUPPLY.pattern}|{QUANTITY.pattern}"
)
_COUNT_OF = r"(max(imum)?|min(imum)?|num(ber)?|no\.?|n|total|#)([ _.-]?of)?[ _.-]?"
MAYBE_UNITS = _words(
    rf"(({_COUNT_OF}|(class|group|room|enroll?ment)[ _])?({_UNITS})([ _](available|left))?"
    rf"|{_COUNT_OF}({_BIDDER}|{_ITEM}|courses|classes|papers|shifts)"
    rf"|\w+[ _](wanted|needed|available)|how many.*"
    rf"|(.{{0,30}}[\W_])?(supply|quantity|qty)([\W_].*)?)"
    rf"{_UNIT}"
)
"""Names that may stand for supplies or for quantities."""
NAME = _words(
    r"((your|full|first|last|family|team|user|vor|nach) ?)?name\d?:?|(what is|enter) your .*name\W*"
    r"|who|nom|prénom|nombre|nome|naam|namn|navn|nimi|имя|氏名|名前|姓名"
)
LOOSE_HEADINGS = (
    _words(rf"(worker|applicant|user|customer|team|row|source|from|i|u){_SUFFIX}|{NAME.pattern}"),
    _words(rf"(task|job|project|course|seat|option|col|column|target|to|j|what){_SUFFIX}"),
    _words(rf"(cost|weight|score|price|rank|benefit|profit|payoff|points|val|v|w|x|data){_UNIT}"),
)
"""Headings that mean bidder, item and value only when all three stand together."""
TIMESTAMP = _words(
    r"(\w+_)?(time ?|date)stamp|zeitstempel|horodat\w+|marca temporal"
    r"|(start|completion|last modified|submission) ?time(:.*)?"
)
"""Headings of a moment, even where it is written as a number."""
METADATA = _words(
    rf"{TIMESTAMP.pattern}|((start|end|recorded|submit) ?)?date|datum"
    r"|(total|interview|group) ?time(:.*)?|\w+_complete"
    r"|date (submitted|started|last action|created|modified)|(submitted|created)([ _](at|on))?"
    r"|.*e-?mail.*|username|(tele)?phone( number)?|ip[ _]?addr(ess)?|ref(errer )?url|token|seed"
    r"|.*(comment|remark|feedback|kommentar|bemerkung|comentario).*|notes?|anything else.*"
    r"|status|response type|progress|duration.*|finished|last ?page|(start|user)? ?language"
    r"|recipient.*|external ?(data )?reference|location ?(lat|long)itude|distribution ?channel"
    r"|collector id|custom data.*|q_\w+|score|total (points|score)|points - .*|age|gender|consent"
)
"""What survey tools record besides the answers, and what forms ask besides the values."""
MISTYPED = re.compile(r"(about |ca\. |[-~<>≈$€£ ])*\d.{0,12}|\d{14,}+|[lO]\d+|\\.*|=.*")
"""Text that was meant as a value."""
FORBIDDEN = _words(
    r"-?(x+|m|no|big(_?m)?|never|cannot|blocked|banned|forbid(den)?|(dis|not[ _]?)allowed"
    r"|infeasible|impossible|ineligible|unavailable|nan|inf(inity)?|\W+)"
)
"""Words for a pair that is not allowed."""
_TOTAL = (
    r"(grand|sub|row|col|column|overall)?[ _-]?(total[ei]?s?|totaux|totaal|totalt|sums?)"
    r"|all|overall|(zwischen)?summe|(ins)?gesamt\w*|somme|s[ou]mm?a|som|razem|celkem|yhteensä"
    r"|i alt|összesen|toplam|итого|всего|сумма|σύνολο|[合总總小][计計]|計|합계|σ|∑"
)
TOTAL = _words(rf"({_TOTAL})([ _:.(\[].*)?|.* (sub)?total")
STATISTIC = {
    key: _words(rf"({pattern})([ _:.(\[].*)?")
    for key, pattern in {
        "mean": r"mean|average|avg|all|mittel(wert)?|durchschnitt|moyenne|m[eé]dia|promedio|平均",
        "median": r"m[eé]dian[ae]?",
        "max": r"max(imum)?|highest|best",
        "min": r"min(imum)?|lowest",
        "count": r"count|anzahl",
        "deviation": r"sd|std|stdev|standard deviation",
    }.items()
}
SUMMARY = _words("|".join(word.pattern for word in (TOTAL, *STATISTIC.values())))
MAYBE_SUMMARY = _words(
    rf"({_TOTAL}|mean|average|median|max|min|r|seller|budget):?"
    r"|total .*|[\W_]*reserv.*|(%|//).+"
)
"""Names that may stand for a summary, a limit, reservation prices or a comment."""
COSTS = _words(
    r"(?<![^\W_])(costs?|cost_?mat(rix)?|distances?|\w*kosten\w*|co[uû]ts?|cost[eo]s?|custos?"
    r"|kostnad\w*|koszty?|затраты)(?![^\W_])|成本|[费費]用|コスト"
)
RANKING = _words(
    r"(?<![^\W_])(rank(s|ed|ings?)?|rang(folge|liste)?|choices?|pref(erence)?s?)(?![^\W\d_])"
)
FIELDS = (
    *("values", "reserve", "bidders", "items", "tick", "unit"),
    *("supply", "quantity", "distinct", "bundles"),
)
"""The keys of our own TOML and JSON."""
BUNDLES = "values of bundles need a TOML or JSON file with the key bundles"
ROW_NUMBERS = "the first column numbers the rows, and is left out"
NEEDS_VALUES = "an auction needs what each bidder would pay"
RANKINGS = f"the file holds rankings, not values: {NEEDS_VALUES}"


def same_name(one: str, other: str) -> bool:
    """Whether they differ only in case and spacing, as a flag's value may from a cell."""
    return one.casefold().split() == other.casefold().split()


def names_or_describes_bidders(heading: str) -> bool:
    """Whether the column under it holds the bidders' names, or what a form records of them."""
    return any(word.fullmatch(heading) for word in (INDEX, NAME, METADATA))


def flags_for(keys: Iterable[str]) -> str:
    """The end of a note on keys that are left out, if they may be for other flags to give."""
    if any(MAYBE_UNITS.fullmatch(x) or re.search("capa|price|reserv", x.lower()) for x in keys):
        return ": for quantities and reservation prices see --supply, --quantity and --reserve"
    return ""


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name's first spelling. Unicode has two for a letter such as é, which look the same."""
    first: dict[str, str] = {}
    return {x: first.setdefault(unicodedata.normalize("NFC", x), x) for x in dict.fromkeys(names)}


def filled(cells: Sequence[TableCell]) -> list[TableCell]:
    """The cells that hold anything."""
    return [cell for cell in cells if cell.content != ""]


def filled_columns(rows: Rows) -> Rows:
    """Those of each column. A large table is gone through far sooner by rows."""
    columns: Rows = [[] for _ in rows[0]]
    for row in rows:
        for column, cell in zip(columns, row, strict=True):
            if cell.content != "":
                column.append(cell)
    return columns


def first_filled(cells: Sequence[TableCell]) -> TableCell | None:
    """The first of them, if there is one."""
    return next((cell for cell in cells if cell.content != ""), None)


def is_textual(cells: Sequence[TableCell]) -> bool:
    """Whether the cells hold text, and no number. A word such as `none` may be either."""
    if any(looks_numeric(cell) and not is_absent(cell) for cell in cells):
        return False
    return not all(map(is_absent, cells))


def rising_labels(cells: Sequence[TableCell]) -> list[float]:
    """The cells as numbers, if all could be numeric labels that go up; else nothing."""
    try:
        numbers = [float(cell.text.strip("()")) for cell in cells]
    except ValueError:
        return []
    whole = all(x >= 0 and x.is_integer() for x in numbers)
    return numbers if whole and all(a < b for a, b in pairwise(numbers)) else []


def counts_up(cells: Sequence[TableCell], least: int = 2, *, anywhere: bool = False) -> bool:
    """Whether the cells read 0, 1, 2… or 1, 2, 3…, or count on from `anywhere`."""
    run = rising_labels(cells)
    return len(run) >= least and run[-1] - run[0] == len(run) - 1 and (anywhere or run[0] <= 1)


def has_long_values(values: Sequence[TableCell]) -> bool:
    """Whether a value has several digits, so that a run such as 1, 2, 3 is hardly chance."""
    return any(len(cell.text.lstrip("-")) > 1 for cell in values)
