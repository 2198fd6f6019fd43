"""ASCII spellings for the characters that an output stream cannot encode, as when redirected on Windows."""

import codecs
import re
import unicodedata
from typing import TextIO

ERROR_HANDLER = "kirigui-spelling"  # the name under which the codec error handler is registered
SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
ACCENT = re.compile("[\u0300-\u0333]")  # combining marks, except the strokes that negate a sign
GREEK_LETTER = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
ASCII_SPELLINGS = {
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


def use_ascii_fallback(stream: TextIO) -> None:
    """Make the stream spell out in ASCII any character that its encoding lacks, such as "chi" for χ.

    The encoding itself is kept, since it is the one that the stream's reader expects.
    """
    codecs.register_error(ERROR_HANDLER, _spell_unencodable)
    if reconfigure := getattr(stream, "reconfigure", None):
        reconfigure(errors=ERROR_HANDLER)


def as_written(text: str, stream: TextIO) -> str:
    """Return the text as the stream will write it, after its encoding and its error handler.

    After `use_ascii_fallback`, that handler spells out the characters that the encoding lacks.
    """
    if not (stream.encoding and stream.errors):
        return text
    return text.encode(stream.encoding, stream.errors).decode(stream.encoding, "replace")


def _spell_unencodable(error: UnicodeError) -> tuple[str, int]:
    """Return the ASCII spelling of the characters that failed to encode, and the position after them.

    This is a codec error handler.
    """
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    with_carets = SUPERSCRIPTS.sub(r"^\g<0>", lacking)
    return "".join(map(_ascii_spelling, with_carets)), error.end


def _ascii_spelling(character: str) -> str:
    """Return an ASCII spelling of the character, or a backslash escape if there is no better one."""
    if character.isascii():
        return character
    if character in ASCII_SPELLINGS:
        return ASCII_SPELLINGS[character]
    if ACCENT.match(character):
        return ""
    if (parts := unicodedata.normalize("NFKD", character)) != character:
        return "".join(map(_ascii_spelling, parts))
    if greek := GREEK_LETTER.match(unicodedata.name(character, "")):
        case, name = greek.groups()
        return name.lower() if case == "SMALL" else name.capitalize()
    return character.encode("ascii", "backslashreplace").decode()
