"""Parsing tables of numbers from text, as scripts, editors and spreadsheets write them."""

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
    """A `Line` holds the numbers on one line of a file, and its line number, counted from 1."""

    number: int
    values: tuple[float, ...]


@dataclass(frozen=True)
class Table:
    """A `Table` holds the lines of numbers in a text file, which may differ in length."""

    lines: list[Line]
    has_index_column: bool = False  # pandas and R show it by an empty first heading

    @property
    def may_have_heading(self) -> bool:
        """Whether the first line is 0, 1, 2, ..., which pandas writes by default as column headings."""
        return bool(self.lines) and _counts_up(self.lines[0].values, starts=(0,))

    @property
    def may_have_row_numbers(self) -> bool:
        """Whether the first column counts up from 0 or 1, and so may only number the rows."""
        firsts = tuple(line.values[0] for line in self.lines)
        return len(firsts) > (0 if self.has_index_column else 1) and _counts_up(firsts, starts=(0, 1))

    def without_heading(self) -> "Table":
        """Return the table without its first line."""
        return replace(self, lines=self.lines[1:])

    def without_row_numbers(self) -> "Table":
        """Return the table without its first column."""
        return Table([replace(line, values=line.values[1:]) for line in self.lines])


def _counts_up(values: tuple[float, ...], starts: tuple[int, ...]) -> bool:
    """Return whether the values are consecutive integers that begin at one of `starts`."""
    return any(values == tuple(range(start, start + len(values))) for start in starts)


def parse_table(text: str, words: dict[str, float] | None = None) -> Table:
    """Parse text as lines of numbers, separated by white space, commas or semicolons.

    Blank lines, comments and titles above the first numbers are skipped, and decimal commas are detected.
    `words` maps the words that are allowed to the numbers that they stand for.

    >>> parse_table("1,5; 2  # a comment").lines
    [Line(number=1, values=(1.5, 2.0))]
    """
    words = words or {}
    text = text.replace("\u2212", "-")  # the typographic minus
    texts = [_without_comment(line) for line in text.split("\n")]
    first = next((index for index, line in enumerate(texts) if _is_data(line, words)), None)
    if first is None:
        titles = [line for line in texts if line]
        if len(titles) > 3:
            raise InputError("it holds no lines of numbers")
        return Table([])
    numbered = enumerate(texts[first:], first + 1)
    rows = {number: line for number, line in numbered if line.strip(',;" \t')}
    has_decimal_commas = _has_decimal_commas(list(rows.values()))
    fields = {number: _split_row(number, line, has_decimal_commas) for number, line in rows.items()}
    width = max(map(len, fields.values()))
    lines = [Line(number, _parse_numbers(number, row, width, words)) for number, row in fields.items()]
    headings = texts[max(first - 1, 0) : first + 1]
    has_index_column = any(UNNAMED_FIRST_COLUMN.match(line) and _split_fields(line) for line in headings)
    return Table([line for line in lines if line.values], has_index_column)


def _without_comment(line: str) -> str:
    """Return the line, stripped, without any comment that starts with #, % or //.

    A spreadsheet's error value, such as #N/A, is not a comment.
    """
    return COMMENT.split(line)[0].strip()


def _split_fields(line: str) -> list[str]:
    """Split a line at white space, commas, semicolons and quotes."""
    return re.findall(r"[^\s;,\"']+", line)


def _is_data(line: str, words: dict[str, float]) -> bool:
    """Return whether most of a line's fields are numbers, or it starts with a spreadsheet's error value.

    The keys of `words` count as numbers. A majority is enough, so that a typo in the first line is reported
    rather than skipped as a title.
    """
    fields = _split_fields(line)
    numbers = [
        field for field in fields if NUMBER.fullmatch(field) or NOT_FINITE.fullmatch(field) or field in words
    ]
    is_spreadsheet_error = line.startswith("#")
    return len(numbers) > len(fields) / 2 or is_spreadsheet_error


def _has_decimal_commas(lines: list[str]) -> bool:
    """Return whether the commas in these lines are decimal marks.

    They are only if something else separates the fields, and every comma then sits inside a number.
    """
    if any("." in line for line in lines):
        return False
    if any('"' in line for line in lines):
        return any(re.search(r'"[+-]?[0-9]+,[0-9]+([eE][+-]?[0-9]+)?"', line) for line in lines)
    rows = [re.findall(r"[^\s;]+", line) for line in lines if "," in line]
    if any(len(row) == 1 for row in rows):
        return False
    return all(DECIMAL_COMMA.fullmatch(field) for row in rows for field in row if "," in field)


def _split_row(line_number: int, line: str, has_decimal_commas: bool) -> list[str]:
    """Split a line into fields, first changing decimal commas to points if `has_decimal_commas`.

    An empty field between two others raises an `InputError` that names `line_number`.
    """
    if has_decimal_commas and '"' in line:
        line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "."), line)
    elif has_decimal_commas:
        line = line.replace(",", ".")
    if re.search(r"[,;]\s*[,;]\s*[^,;\s]", line):
        raise InputError(f"line {line_number}: a field is empty")
    return _split_fields(line)


def _parse_numbers(
    line_number: int, fields: list[str], width: int, words: dict[str, float]
) -> tuple[float, ...]:
    """Convert a row's fields to finite numbers, or raise an `InputError` that names `line_number`.

    `words` maps the words that are allowed to their numbers. A row with as many fields as the longest
    (`width`) may end in NaN, NA, None or null, which are dropped as padding.
    """
    count = len(fields)
    while len(fields) == width and count and PADDING.fullmatch(fields[count - 1]):
        count -= 1
    values = []
    for field in fields[:count]:
        value = float(field) if NUMBER.fullmatch(field) else words.get(field.lower(), math.nan)
        if not math.isfinite(value):
            raise InputError(f"line {line_number}: {field[:30]!r} is not a number")
        values.append(value)
    return tuple(values)
