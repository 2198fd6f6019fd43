"""Lines of numbers, as scripts, editors and spreadsheets leave them."""

import math
import re
from dataclasses import dataclass, replace

from kirigui.model.errors import InputError

# A spreadsheet's error value is no comment: skipping it would silently drop its line.
COMMENT = re.compile(r"#(?!N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)|%|//")
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+(,[0-9]+)?([eE][+-]?[0-9]+)?")
NOT_FINITE = re.compile(r"[+-]?(nan?|inf|infinity)", re.IGNORECASE)
PADDING = re.compile(r"[+-]?nan?|none|null", re.IGNORECASE)
UNNAMED_FIRST_COLUMN = re.compile(r'(""|)[,;]')


@dataclass(frozen=True)
class Line:
    """The numbers on one line of a file, and which line that is, counted from 1."""

    number: int
    values: tuple[float, ...]


@dataclass(frozen=True)
class Table:
    """A file's lines of numbers."""

    lines: list[Line]
    names_its_rows: bool = False  # as pandas and R show, by a heading for the first column that is empty

    @property
    def may_have_heading(self) -> bool:
        """pandas numbers the columns unless it is told not to."""
        return bool(self.lines) and _counts_up(self.lines[0].values, starts=(0,))

    @property
    def may_have_row_numbers(self) -> bool:
        firsts = tuple(line.values[0] for line in self.lines)
        return len(firsts) > (0 if self.names_its_rows else 1) and _counts_up(firsts, starts=(0, 1))

    def without_heading(self) -> "Table":
        return replace(self, lines=self.lines[1:])

    def without_row_numbers(self) -> "Table":
        return Table([replace(line, values=line.values[1:]) for line in self.lines])


def _counts_up(values: tuple[float, ...], starts: tuple[int, ...]) -> bool:
    return any(values == tuple(range(start, start + len(values))) for start in starts)


def read_table(text: str, words: dict[str, float] | None = None) -> Table:
    """Skips blank lines, comments, and titles above the first numbers. `words` stand for numbers."""
    words = words or {}
    text = text.replace("\u2212", "-")  # the typographic minus
    texts = [_without_comment(line) for line in text.split("\n")]
    first = next((place for place, line in enumerate(texts) if _is_data(line, words)), None)
    if first is None:
        titles = [line for line in texts if line]
        if len(titles) > 3:
            raise InputError("it holds no lines of numbers")
        return Table([])
    numbered = enumerate(texts[first:], first + 1)
    rows = {number: line for number, line in numbered if line.strip(',;" \t')}
    has_decimal_commas = _has_decimal_commas(list(rows.values()))
    fields = {number: _fields_of_row(number, line, has_decimal_commas) for number, line in rows.items()}
    width = max(map(len, fields.values()))
    lines = [Line(number, _values(number, row, width, words)) for number, row in fields.items()]
    headings = texts[max(first - 1, 0) : first + 1]
    names_its_rows = any(UNNAMED_FIRST_COLUMN.match(line) and _fields(line) for line in headings)
    return Table([line for line in lines if line.values], names_its_rows)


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


def _fields_of_row(place: int, line: str, has_decimal_commas: bool) -> list[str]:
    if has_decimal_commas and '"' in line:
        line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "."), line)
    elif has_decimal_commas:
        line = line.replace(",", ".")
    if re.search(r"[,;]\s*[,;]\s*[^,;\s]", line):
        raise InputError(f"line {place}: a field is empty")
    return _fields(line)


def _values(place: int, fields: list[str], width: int, words: dict[str, float]) -> tuple[float, ...]:
    """A row as wide as the widest may end in NaN, which only fills it."""
    count = len(fields)
    while len(fields) == width and count and PADDING.fullmatch(fields[count - 1]):
        count -= 1
    values = []
    for field in fields[:count]:
        value = float(field) if NUMBER.fullmatch(field) else words.get(field.lower(), math.nan)
        if not math.isfinite(value):
            raise InputError(f"line {place}: {field[:30]!r} is not a number")
        values.append(value)
    return tuple(values)
