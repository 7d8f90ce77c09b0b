"""The cause of an error in TOML or JSON. Their parsers say only what they expected."""

import re
import unicodedata

from explorer.runtime.errors import brief

_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*+"')
_WORD = re.compile(r"-?[^\W\d][\w.]*+")


def cause(text: str, line: int, column: int, language: str) -> str | None:
    """What is wrong at that place, if it is one of the usual slips."""
    lines = text.split("\n")
    if not 0 < line <= len(lines):
        return None
    before, rest = lines[line - 1][: column - 1], lines[line - 1][column - 1 :]
    bare = _STRING.sub("", lines[line - 1]).partition("#")[0]
    for character in rest[:1] + bare:
        if not (character.isascii() or character.isalnum()):
            return _odd_character(character)
    if rest.startswith(("//", "/*", "#", "%")):
        if language == "json":
            comment, end, _ = rest.partition("*/")
            return f"JSON has no comments: delete {brief(comment + end)}"
        return "a comment in TOML starts with #"
    if language == "json":
        earlier = "".join([*lines[: line - 1], before]).rstrip()
        closes = "".join([rest, *lines[line : line + 9]]).lstrip(", \t").startswith(("]", "}"))
        if closes and (earlier.endswith(",") or rest.startswith(",")):
            return "JSON has no comma before a closing bracket: delete it"
        if rest.startswith("'"):
            return "JSON has its names in double quotation marks"
    if word := _WORD.match(rest):
        if rest[word.end() :].lstrip().startswith(":"):
            return f"put the name {brief(word[0])} in double quotation marks"
        nothing = '"-inf" or null' if language == "json" else "-inf"
        return (
            f"{brief(word[0])} is not a number: write {nothing} for a pair that is not allowed, "
            "and put a name in double quotation marks"
        )
    return None


def _odd_character(character: str) -> str:
    """Word processors and web pages put in characters that look like plain ones."""
    name = unicodedata.name(character, "character").lower()
    remedy = "delete it"
    if character.isspace():
        remedy = "type a plain space in its place"
    elif "quotation" in name:
        remedy = 'type a plain " in its place'
    elif "minus" in name or "dash" in name:
        remedy = "type a plain - in its place"
    elif (plain := unicodedata.normalize("NFKC", character)).isascii():
        remedy = f"type a plain {plain} in its place"
    return f"the {name} (U+{ord(character):04X}) is not allowed here: {remedy}"
