"""The one table of words that tell what a row or a column is, and when two names are one."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

_BIDDER = (
    "(bidder|buyer|agent|player|person|subject|participant|student|respondent|household)s?"
    "|bieter|käufer|acheteurs?|comprador"
)
_ITEM = "(item|object|good|lot|house|slot|product|room|flat|objet)s?|objekte?|gut"
_LABEL = r"( ?(id|name|no|number|#))?"
_TOTAL = (
    "(grand|sub|row|col|column|overall|eind)? ?(total[ei]?s?|totaux|totaal|totalt|totalsumma|sums?)"
    "|(zwischen)?summe|(ins)?gesamt(summe|betrag|ergebnis)?|total g[eé]n[eé]ral|somme|razem|celkem"
    "|suma końcowa|yhteensä|i alt|összesen|toplam|итого|общий итог|всего|сумма|σύνολο"
    "|[合总總総小][计計]|計|합계|σ|∑"
)
_UNITS = (
    "slots|quotas?|units|demand|stock|available|availability|places|spots|spaces|inventory|count"
    "|weights?|limit|cap|amount|volume|load|size|enroll?ment|vacancies|positions|openings|tickets"
    "|lots|shares|rooms|beds|pieces|pcs|seats|capacit(y|ies|é)|copies|number|anzahl|menge|plätze"
    "|stück(zahl)?|kapazität|quantité|cantidad|数量"
)
_HOW_MANY = "(max(imum)?|min(imum)?|num(ber)?|no|n|total|#)( ?of)? ?"
_MONEY = "(price|bid|rent|fee|offer|value|valuation|charge|cost)s?"


class Word(Enum):
    """Each is a pattern for a whole name, in lower case and without its unit or punctuation."""

    # The names of rows and columns that are no values.
    BIDDER = f"({_BIDDER}){_LABEL}"
    PARTY = (
        "((worker|applicant|user|customer|client|team|tenant|investor|firm|company|bank|advertiser"
        "|volunteer|tutor|employee|member|candidate|guest|roommate|paddle)s?|mieter|kunde)" + _LABEL
    )
    """Words for a bidder that may also be one's name."""
    NAME = (
        r"((your|full|first|last|given|family|sur|team|vor|nach) ?)?names?\d?|who|nom|prénom|nombre"
        "|(what is|enter) your .*name|nome|naam|namn|navn|nimi|имя|氏名|名前|姓名"
    )
    GIVEN_NAME = "(first|given|fore) ?name|vorname"
    FAMILY_NAME = "(last|sur|family) ?name|nachname"
    EMAIL = r"(\w+ ){0,3}e ?mail( ?ad+res+e?)?|user ?name"
    ID = (
        "(.+ |[pu])?id|id in .+|.*nummer|(matrikel|lfd )?nr"
        f"|.*({_BIDDER}|phone|roll) (number|no|code)"
    )
    CORNER = rf"index|no|#|unnamed 0|({_BIDDER}|{_ITEM}|names?) ?[/\\].*|[a-z] (i,?j|ji|b,?i)"
    RESERVE = (
        "(reserve[sd]?|reservations?)( ?(prices?|values?|preis))?"
        "|(minimum|starting|floor) (price|bid)s?|mindestpreis"
    )
    SUPPLY = "suppl(y|ies)|seats|capacit(y|ies)|copies"
    QUANTITY = "quantit(y|ies)|qty"
    TOTAL = (
        f"({_TOTAL}|mean|average|avg|median)( (bids?|values?|eur|usd))?|all|std ?dev|stdev"
        "|standard deviation|mittelwert|durchschnitt|moyenne|promedio|平均"
    )
    TIMESTAMP = (
        r"(\w+ )?(time ?|date ?)stamp|zeitstempel|horodat\w+|marca temporal|(submitted|created) at"
        "|(start|end|completion|last modified|submission|submit|recorded) ?(time|date).*"
        "|date (submitted|started|last action|created|modified)"
    )
    FORM_FIELD = (
        r"date|status|progress|finished|token|seed|\w+ complete|duration|response type|last ?page"
        "|(total|interview|group) ?time.*|location ?(lat|long)itude|custom data.*|q [a-z]+.*"
        "|external ?(data )?reference|total (points|score)|score|age|gender|consent"
    )
    """What a survey tool records. Without a `TIMESTAMP` these may be items."""
    ASIDE = (
        r".*(comments?|remarks?|feedback|kommentar\w*|bemerkung\w*|comentarios?)\b.*|notes?"
        "|anything else.*|date|datum|time|when|status|ip ?addr(ess)?|.*language|recipient.*"
        "|(tele)?phone.*"
    )
    """A column that is left out, unless it has only numbers."""

    ROUND = "(round|step|iter(ation)?|period|stage|time|runde|tour|ronda)s?( ?(no|number|#))?|t|k|n"
    """Over the numbers of the rounds of a trace."""

    # The headings of a long table.
    ITEM = f"({_ITEM}){_LABEL}"
    FIRST_LABEL = "row|source|from|i|u|var1|level 0"
    SECOND_LABEL = (
        "((task|job|project|course|seat|option|auction|keyword|dorm|shift|listing|licen[cs]e"
        f"|apartment)s?|zimmer){_LABEL}|col|column|target|to|j|what|var2|variable|level 1"
    )
    VALUE = (
        "((bid|private) )?(value|valuation)s?|(max(imum)? )?(bid|offer|wtp)s?|bid amount|utility"
        "|willingness to pay|wert|valeur|gebot"
    )
    LIKE_VALUE = (
        "amount|((bid|unit|max|limit) )?price( per .+)?|(total )?cost|weight|score|rank|preference"
        "|benefit|profit|payoff|points|freq|v|0"
    )

    # Names that leave a doubt.
    LIKE_RESERVE = (
        "(min(imum)?|lowest|asking|opening|start(ing)?|base|list|floor|seller'?s?|initial|guide"
        rf"|current|market|res) (\w+ )?{_MONEY}( .+)?|(price|rent|fee|cost)s?|price floor|minimum"
        "|floor|opening|asking|seller|auctioneer|landlord|(.+ de )?r[eé]serv[ea].*|(start)?preis"
        "|(mindest|start)gebot"
    )
    LIKE_UNITS = (
        rf"({_HOW_MANY}|(class|group|room|seat|open|available|enroll?ment) )?({_UNITS})"
        f"( (left|offered|demanded|in stock))?|{_HOW_MANY}({_BIDDER}|{_ITEM}|courses|classes|papers"
        r"|shifts)|\w+ (wanted|needed|available|requested)|how many.*|(.+ )?(supply|quantity|qty).*"
    )
    LIKE_TOTAL = (
        f"({_TOTAL}|mean|average|median) .+|.+ (sub)?totals?|maximum|highest|lowest|price paid"
        f"|(max(imum)?|high(est)?|best|top|winning|clearing) {_MONEY}"
    )
    TOTAL_OR_NAME = "max|min|best|overall|sd|std|som|s[ou]mm?a|m[eé]dia(n[ae])?"
    """Only at the end of a table do these leave a doubt."""
    LIKE_RECORD = (
        "(.+ )?budgets?( .+)?|max spend|spending limit|income|wealth|endowment|outside option"
        "|surplus|winner|age|how old.*|year|week|day|group|section|grade|round|rank|priority|zip"
        "|postcode|date|tick|(bid )?increment|lot no"
    )
    ITEMS = r"(item|lot|good|product|object)s?( ?\\.*)?"
    """Over the names of the rows."""
    PHONE = "(tele)?phone|mobile"

    # Words anywhere in a caption.
    COSTS = (
        r".*(\b(costs?\d*|cost ?mat(rix)?|distances?|expenses|\w*kosten\w*|co[uû]ts?"
        r"|cost[eo]s?|custos?|kostnad\w*|koszty?|затраты)\b|成本|[费費]用|コスト).*"
    )
    BEARING = ".*(reserv|capac|suppl|quant|units|price|bid|offer|valu).*"
    """In the heading of a further column of a long table."""
    RANKS = r".*\b(rank(s|ed|ings?)?|rang(folge|liste)?)\d*\b.*"
    PREFERENCES = r".*\b(choices?|pref(erence)?s?)\d*\b.*"
    ORDINAL = (
        r"(\d+(st|nd|rd|th)?|first|second|third) ?(choice|pref\w*|wahl)"
        r"|(choice|pref\w*|rank) ?#?\d+"
    )


OF_NAMES = Word.BIDDER, Word.NAME, Word.PARTY
"""The headings over the bidders' names."""
_UNIT = re.compile(r"(?<=\S) ?([(\[]\D.*[)\]]|(in )?[$€£¥])\W*$")
_UNSEEN = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufeff]")


@lru_cache(maxsize=4096)
def says(name: str, *words: Word) -> bool:
    """Whether the name is one of these words.

    >>> says("**Reserve_price (€):**", Word.RESERVE), says("Ann Price", Word.LIKE_RESERVE)
    (True, False)
    """
    plain = _plain(name)
    return any(re.fullmatch(word.value, plain) for word in words)


def mentions(caption: str, word: Word) -> bool:
    """Whether a caption holds the word, even within brackets."""
    return says(re.sub(r"[()\[\]]", " ", caption[:300]), word)


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    spaced = re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", name[:300])  # as in MinPrice
    bare = _UNIT.sub("", unicodedata.normalize("NFKC", spaced).casefold())
    return " ".join(re.sub(r"[-_.:*?]", " ", bare).split())


def folded(name: str) -> str:
    """Names that differ only in case, spaces or Unicode form are one name, and fold alike."""
    return _UNSEEN.sub("", unicodedata.normalize("NFKC", name).casefold())


def spelt_alike(names: list[str]) -> list[str]:
    """The names, each in the spelling in which it first comes.

    >>> spelt_alike(["Loft 1", "Den", "LOFT1"])
    ['Loft 1', 'Den', 'Loft 1']
    """
    first: dict[str, str] = {}
    spelling = {name: first.setdefault(folded(name), name) for name in dict.fromkeys(names)}
    return [spelling[name] for name in names]


def are_called(names: Sequence[object], *words: Word) -> bool:
    """Whether the names read like `bidder 1`, `bidder 2`, or are all that one word."""
    stems = (re.fullmatch(r"([^\W\d_]+?)[ _-]?(\d+|[A-Z])", str(name)[:50]) for name in names)
    if len({*map(str, names)}) == 1 < len(names) and says(str(names[0]), *words):
        return True
    return bool(names) and all(stem and says(stem[1], *words) for stem in stems)
