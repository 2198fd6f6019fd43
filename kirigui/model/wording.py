"""Reading what people type, and counting in words."""

import difflib
import re
from collections.abc import Iterable

from kirigui.model.errors import InputError


def pluralize(count: int, noun: str) -> str:
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def as_sentence(message: str) -> str:
    """With a capital and a full stop. A path or a symbol such as k keeps its case."""
    first, space, rest = message.partition(" ")
    is_word = first.isalpha() and first.islower() and first != "k"
    start = first.capitalize() if is_word else first
    stop = "" if message.endswith((".", "?", "…")) else "."
    return f"{start}{space}{rest}{stop}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the likeliest intention, or else all options."""
    options = list(known)
    close = difflib.get_close_matches(word, options, n=1)
    return f'did you mean "{close[0]}"?' if close else f"expected one of {', '.join(options)}"


def split_list(text: str) -> list[str]:
    """The items of a list typed as `5, 10 15`."""
    return [item for item in re.split(r"[\s,;]+", text) if item]


def parse_integer(name: str, text: str) -> int:
    if not (match := re.fullmatch(r"([+-]?[0-9]{1,30})(\.0*)?", text.strip())):
        raise InputError(f"{name} must be a whole number, not {text!r}")
    return int(match[1])


def parse_number(name: str, text: str) -> float:
    """With a decimal point or a decimal comma."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None


def format_duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    if seconds < 90 * 60:
        return f"{round(seconds / 60)} min"
    return f"{seconds / 3600:.1f} h"


def parse_integers(name: str, text: str) -> tuple[int, ...]:
    return tuple(parse_integer(name, item) for item in split_list(text))


def parse_sizes(text: str) -> tuple[tuple[int, int], ...]:
    """Rows and columns from a list such as `5, 10 6x8`."""
    sizes = []
    for item in split_list(re.sub(r"\s*[xX×]\s*", "x", text)):
        if not (match := re.fullmatch(r"(-?[0-9]{1,30})(?:\.0*)?(?:x([0-9]{1,30}))?", item)):
            raise InputError(f"a size must be a whole number, or rows x columns such as 6x8, not {item!r}")
        rows, cols = match.groups()
        sizes.append((int(rows), int(cols or rows)))
    return tuple(sizes)


def escape_formula(cell: str) -> str:
    """A name that began like a formula would be run by a spreadsheet."""
    return re.sub(r"^(?=[=+@]|-\D)", "'", cell)


def printable(text: str) -> str:
    """On one line, and free of the control characters that XML and terminals choke on."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text)
