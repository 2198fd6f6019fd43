"""Text for streams that lack some characters, such as redirected output on Windows."""

import codecs
import re
import unicodedata
from typing import TextIO

HANDLER = "kirigui-spelling"
SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
ACCENT = re.compile("[\u0300-\u0333]")  # without the strokes, which negate a sign
GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
PLAIN = {
    "×": "x",
    "−": "-",
    "–": "-",
    "—": "-",
    "′": "'",
    "\N{LEFT SINGLE QUOTATION MARK}": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "≤": "<=",
    "≥": ">=",
    "±": "+/-",
    "·": "*",
    "°": " deg",
    "\N{FRACTION SLASH}": "/",
    "\N{SET MINUS}": "\\",
    "▸": ">",
    "λ": "lambda",  # Unicode's name for it has no b
    "Ł": "L",
    "ł": "l",
    "\N{LATIN SMALL LETTER DOTLESS I}": "i",
}


def spell_what_is_lacking(stream: TextIO) -> None:
    """The encoding stays, since it is the one that the stream's reader expects."""
    codecs.register_error(HANDLER, _spell_run)
    if reconfigure := getattr(stream, "reconfigure", None):
        reconfigure(errors=HANDLER)


def as_written(text: str, stream: TextIO) -> str:
    """What the stream will make of the text."""
    if not (stream.encoding and stream.errors):
        return text
    return text.encode(stream.encoding, stream.errors).decode(stream.encoding, "replace")


def _spell_run(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    with_carets = SUPERSCRIPTS.sub(r"^\g<0>", lacking)
    return "".join(map(_spelled, with_carets)), error.end


def _spelled(character: str) -> str:
    if character.isascii():
        return character
    if character in PLAIN:
        return PLAIN[character]
    if ACCENT.match(character):
        return ""
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(map(_spelled, parts))
    if greek := GREEK_LETTER.match(unicodedata.name(character, "")):
        case, name = greek.groups()
        return name.lower() if case == "SMALL" else name.capitalize()
    return character.encode("ascii", "backslashreplace").decode()
