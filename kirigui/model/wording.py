"""Helpers that parse what people type, and that format numbers and messages for them."""

import difflib
import re
from collections.abc import Iterable

from kirigui.model.errors import InputError


def pluralize(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 link" or "1,200 links"."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def as_sentence(message: str) -> str:
    """Return a message with a capital and a full stop. A path, or a symbol such as k, keeps its case."""
    first, space, rest = message.partition(" ")
    is_word = first.isalpha() and first.islower() and first != "k"
    start = first.capitalize() if is_word else first
    stop = "" if message.endswith((".", "?", "…")) else "."
    return f"{start}{space}{rest}{stop}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the closest known one, or else all of them."""
    options = list(known)
    close = difflib.get_close_matches(word, options, n=1)
    return f'did you mean "{close[0]}"?' if close else f"expected one of {', '.join(options)}"


def split_list(text: str) -> list[str]:
    """Return the items of a list that is separated by commas, semicolons or spaces."""
    return [item for item in re.split(r"[\s,;]+", text) if item]


def parse_integer(name: str, text: str) -> int:
    """Return the integer in a text, or raise an InputError that calls the value `name`."""
    if not (match := re.fullmatch(r"([+-]?[0-9]{1,30})(\.0*)?", text.strip())):
        raise InputError(f"{name} must be a whole number, not {text!r}")
    return int(match[1])


def parse_number(name: str, text: str) -> float:
    """Return the number in a text, which may have a decimal comma. An error calls the value `name`."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None


def format_duration(seconds: float) -> str:
    """Return a rough duration in seconds, minutes or hours, such as "3 min"."""
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    if seconds < 90 * 60:
        return f"{round(seconds / 60)} min"
    return f"{seconds / 3600:.1f} h"


def parse_integers(name: str, text: str) -> tuple[int, ...]:
    """Return the integers of a typed list. An error calls each value `name`."""
    return tuple(parse_integer(name, item) for item in split_list(text))


def parse_sizes(text: str) -> tuple[tuple[int, int], ...]:
    """Return (rows, columns) for each item of a typed list such as `5, 10 6x8`, where 5 means 5x5."""
    sizes = []
    for item in split_list(re.sub(r"\s*[xX×]\s*", "x", text)):
        if not (match := re.fullmatch(r"(-?[0-9]{1,30})(?:\.0*)?(?:x([0-9]{1,30}))?", item)):
            raise InputError(f"a size must be a whole number, or rows x columns such as 6x8, not {item!r}")
        rows, cols = match.groups()
        sizes.append((int(rows), int(cols or rows)))
    return tuple(sizes)


def escape_formula(cell: str) -> str:
    """Return a CSV cell with a leading apostrophe if a spreadsheet would run it as a formula."""
    return re.sub(r"^(?=[=+@]|-\D)", "'", cell)


def printable(text: str) -> str:
    """Return the text on one line, with spaces for the control characters that break XML and terminals."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
