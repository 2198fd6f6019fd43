"""Lines of numbers, as scripts, editors and spreadsheets leave them."""

import math
import re
from dataclasses import dataclass

from kirigui.model.errors import InputError

# A spreadsheet's error value is no comment: skipping it would silently drop its line.
COMMENT = re.compile(r"#(?!N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)|%|//")
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+(,[0-9]+)?([eE][+-]?[0-9]+)?")
NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """The numbers on one line of a file, and which line that is, counted from 1."""

    number: int
    values: tuple[float, ...]


def read_lines(text: str, words: dict[str, float] | None = None) -> list[Line]:
    """Skips blank lines, comments, and titles above the first numbers. `words` stand for numbers."""
    words = words or {}
    text = text.replace("\u2212", "-")  # the typographic minus
    texts = [_without_comment(line) for line in text.split("\n")]
    first = next((place for place, line in enumerate(texts) if _is_data(line, words)), None)
    if first is None:
        titles = [line for line in texts if line]
        if len(titles) > 3:
            raise InputError("it holds no lines of numbers")
        return []
    numbered = enumerate(texts[first:], first + 1)
    rows = {number: line for number, line in numbered if line.strip(',;" \t')}
    has_decimal_commas = _has_decimal_commas(list(rows.values()))
    return [Line(number, _values(number, line, has_decimal_commas, words)) for number, line in rows.items()]


def _without_comment(line: str) -> str:
    return COMMENT.split(line)[0].strip()


def _fields(line: str) -> list[str]:
    return re.findall(r"[^\s;,\"']+", line)


def _is_data(line: str, words: dict[str, float]) -> bool:
    """Mostly numbers. So a slip in the first line is reported, and not skipped as a title."""
    fields = _fields(line)
    numbers = [
        field for field in fields if NUMBER.fullmatch(field) or NOT_FINITE.fullmatch(field) or field in words
    ]
    is_spreadsheet_error = line.startswith("#")
    return len(numbers) > len(fields) / 2 or is_spreadsheet_error


def _has_decimal_commas(lines: list[str]) -> bool:
    """Only if something else separates the fields, and every comma then sits inside a number."""
    if any("." in line for line in lines):
        return False
    if any('"' in line for line in lines):
        return any(re.search(r'"[+-]?[0-9]+,[0-9]+([eE][+-]?[0-9]+)?"', line) for line in lines)
    rows = [re.findall(r"[^\s;]+", line) for line in lines if "," in line]
    if any(len(row) == 1 for row in rows):
        return False
    return all(DECIMAL_COMMA.fullmatch(field) for row in rows for field in row if "," in field)


def _values(place: int, line: str, has_decimal_commas: bool, words: dict[str, float]) -> tuple[float, ...]:
    if has_decimal_commas and '"' in line:
        line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "."), line)
    elif has_decimal_commas:
        line = line.replace(",", ".")
    if re.search(r"[,;]\s*[,;]\s*[^,;\s]", line):
        raise InputError(f"line {place}: a field is empty")
    values = []
    for field in _fields(line):
        value = float(field) if NUMBER.fullmatch(field) else words.get(field.lower(), math.nan)
        if not math.isfinite(value):
            raise InputError(f"line {place}: {field[:30]!r} is not a number")
        values.append(value)
    return tuple(values)
