"""The one table of words that tell what a row or a column is, and when two names are one."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

_BIDDER = (
    "(bidder|buyer|agent|player|person|subject|participant|student|respondent|household)s?"
    "|bieter|käufer|acheteurs?|comprador"
)
_ITEM = "(item|object|good|lot|house|slot|product|room|flat|objet)s?|objekte?|gut"
_LABEL = r"( ?(id|name|no|number|#))?"
_TOTAL = (
    r"(grand|sub|row|col|column|overall)? ?(total[ei]?s?|totaux|totaal|totalt|sums?)"
    r"|(zwischen)?summe|(ins)?gesamt(summe|betrag)?|somme|razem|celkem|yhteensä|kokku|i alt"
    r"|összesen|toplam|итого|всего|сумма|σύνολο|[合总總小][计計]|計|합계|σ|∑"
)
_UNITS = (
    "slots|quotas?|units|demand|stock|available|availability|places|spots|spaces|inventory|count"
    "|weights?|limit|cap|amount|volume|load|size|enroll?ment|vacancies|positions|openings|tickets"
    "|lots|shares|rooms|beds|pieces|pcs|seats|capacit(y|ies)|copies|anzahl|menge|plätze|stück"
)
_HOW_MANY = r"(max(imum)?|min(imum)?|num(ber)?|no|n|total|#)( ?of)? ?"
_MONEY = "(price|bid|rent|fee|offer|value|charge|cost)s?"


class Word(Enum):
    """Each is a pattern for a whole name, in lower case and without its unit or punctuation."""

    # The names of rows and columns that are no values.
    BIDDER = rf"({_BIDDER}){_LABEL}"
    PARTY = (
        "((worker|applicant|user|customer|client|team|tenant|investor|firm|bank|advertiser"
        f"|volunteer|tutor|employee|member|candidate)s?|mieter|kunde){_LABEL}"
    )
    """Words for a bidder that may also be one's name."""
    NAME = (
        r"((your|full|first|last|given|family|sur|team|user|vor|nach) ?)?names?\d?|who"
        r"|(what is|enter) your .*name|nom|prénom|nombre|nome|naam|namn|navn|nimi"
        "|имя|氏名|名前|姓名"
    )
    GIVEN_NAME = "(first|given|fore) ?name|vorname"
    FAMILY_NAME = "(last|sur|family) ?name|nachname"
    ID = r"(.+ |response)?id|index|no|nr|#|unnamed 0|.*(nummer| nr| no| code)|id in .+"
    CORNER = rf"({_BIDDER}|{_ITEM}|names?) ?[/\\].*|[a-z] (i,?j|ji|b,?i)"
    RESERVE = (
        "(reserve[sd]?|reservations?)( ?(prices?|values?|preis))?"
        "|(minimum|starting|floor) (price|bid)s?|mindestpreis"
    )
    SUPPLY = "suppl(y|ies)|seats|capacit(y|ies)|copies"
    QUANTITY = "quantit(y|ies)|qty"
    TOTAL = (
        rf"({_TOTAL})( (bids?|values?|amount|eur|usd))?|all|mean|average|avg|median|sd|std|stdev"
        "|standard deviation|mittel(wert)?|durchschnitt|moyenne|promedio|平均"
    )
    RECORD = (
        r"(\w+ )?(time ?|date)stamp|zeitstempel|horodat\w+|marca temporal|.*e ?mail.*|username"
        r"|(start|end|completion|last modified|submission|submit|recorded|total|interview|group)"
        r" ?(time|date).*|date (submitted|started|last action|created|modified)|duration.*"
        r"|(submitted|created)( (at|on))?|(telephone|phone (number|no))|ip ?addr(ess)?|age|gender"
        r"|.*(comments?|remarks?|feedback|kommentar\w*|bemerkung\w*|comentarios?)\b.*"
        r"|anything else.*|response type|last ?page|(start|user) ?language|ref(errer )?url|consent"
        r"|recipient.*|external ?(data )?reference|location ?(lat|long)itude|distribution ?channel"
    )
    """What a form records or asks, besides the values."""
    RECORD_OF_FORM = (
        r"date|datum|time|when|notes?|status|progress|finished|language|token|seed|\w+ complete"
        r"|custom data.*|q \w+|score|total (points|score)|points .+"
    )
    """The same, but only beside a `RECORD`. Elsewhere these may be items."""
    PHONE = "phone|mobile"

    # The headings of a long table.
    ITEM = rf"({_ITEM}){_LABEL}"
    FIRST_LABEL = "row|source|from|i|u|var1|level 0"
    SECOND_LABEL = (
        "((task|job|project|course|seat|option|auction|keyword|dorm|shift|listing)s?|zimmer)"
        f"{_LABEL}|col|column|target|to|j|what|var2|variable|level 1"
    )
    VALUE = "(bid )?(values?|valuations?|amount)|bids?|offers?|wtp|utility|wert|valeur|gebot"
    LIKE_VALUE = (
        "((bid|unit|max) )?price|cost|weight|score|rank|preference|benefit|profit|payoff|points"
        "|freq|v|0"
    )

    # Names that leave a doubt.
    LIKE_RESERVE = (
        r"(min(imum)?|lowest|asking|opening|start(ing)?|base|list|floor|seller'?s?|initial"
        rf"|current|market) {_MONEY}|(price|rent|fee|cost)s?|price floor|minimum|floor price|ask"
        r"|asking|seller|auctioneer|landlord|reserv[ea].*|.* reserve|(start)?preis|mindestgebot"
    )
    LIKE_UNITS = (
        rf"({_HOW_MANY}|(class|group|room|enroll?ment) )?({_UNITS})( (available|left))?"
        rf"|{_HOW_MANY}({_BIDDER}|{_ITEM}|courses|classes|papers|shifts)"
        r"|\w+ (wanted|needed|available|requested)|how many.*|(.+ )?(supply|quantity|qty)( .+)?"
    )
    LIKE_TOTAL = (
        rf"({_TOTAL}|mean|average|median) .+|.+ (sub)?totals?|maximum|highest|lowest"
        rf"|(max(imum)?|highest|best|top|winning) {_MONEY}"
    )
    TOTAL_OR_NAME = "max|min|best|overall|som|s[ou]mm?a|m[eé]dia(n[ae])?"
    """Only at the end of a table do these leave a doubt."""
    LIKE_RECORD = (
        "(.+ )?budgets?( .+)?|income|wealth|cash|balance|endowment|outside option|surplus|winner"
        "|year|group|section|grade|round|rank|priority|zip|postcode|tick|increment"
    )

    # Words anywhere in a caption.
    COSTS = (
        r".*(\b(costs?|cost ?mat(rix)?|distances?|\w*kosten\w*|co[uû]ts?|cost[eo]s?|custos?"
        r"|kostnad\w*|koszty?|затраты)\b|成本|[费費]用|コスト).*"
    )
    RANKS = r".*\b(rank(s|ed|ings?)?|rang(folge|liste)?)\d*\b.*"
    PREFERENCES = r".*\b(choices?|pref(erence)?s?)\d*\b.*"
    ORDINAL = (
        r"(\d+(st|nd|rd|th)?|first|second|third) ?(choice|pref\w*|wahl)"
        r"|(choice|pref\w*|rank) ?#?\d+"
    )


_PATTERNS = {word: re.compile(word.value) for word in Word}
_UNIT = re.compile(r"(?<=\S) ?([(\[].*[)\]]|(in )?[$€£¥])\W*$")
_UNSEEN = re.compile(r"[\s\u00ad\u200b-\u200f\u2060\ufeff]")


def says(name: str, *words: Word) -> bool:
    """Whether the name is one of these words.

    >>> says("**Reserve_price (€):**", Word.RESERVE), says("Ann Price", Word.LIKE_RESERVE)
    (True, False)
    """
    plain = _plain(name)
    return any(_PATTERNS[word].fullmatch(plain) for word in words)


def mentions(caption: str, word: Word) -> bool:
    """Whether a caption holds the word, even within brackets."""
    return says(re.sub(r"[()\[\]]", " ", caption[:300]), word)


@lru_cache(maxsize=4096)
def _plain(name: str) -> str:
    bare = _UNIT.sub("", unicodedata.normalize("NFKC", name[:300]).casefold())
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
