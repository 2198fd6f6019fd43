"""The commands' output. Results go to standard output, and notices and progress to standard error."""

import contextlib
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from kirigui.commands.console.encoding import as_written
from kirigui.model.designs.design import Design
from kirigui.model.wording import printable


def print_notice(message: str) -> None:
    """Print a notice or a warning on standard error, after the program's name."""
    print(f"kirigui: {message}", file=sys.stderr)


def design_heading(design: Design) -> str:
    """Return a line that names the design: its title, if it has one, and its sheet."""
    title = f"{printable(design.title)}: " if design.title else ""
    return f"{title}{design.sheet.label}"


def print_json(record: dict[str, Any]) -> None:
    """Print the record as one line of strict JSON on standard output."""
    print(json.dumps(record, allow_nan=False))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table on standard output: styled on a terminal, and otherwise as plain aligned columns."""
    # Characters are spelled out before the columns are measured, since a spelling is longer than its symbol.
    header, *rows = ([as_written(cell, sys.stdout) for cell in row] for row in (header, *rows))
    if not sys.stdout.isatty():
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        for row in (header, *rows):
            print("  ".join(map(str.ljust, row, widths)).rstrip())
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False).print(table)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show a progress bar if standard error is a terminal, and yield a callback for the share done."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task(label, total=1)
        yield lambda share: progress.update(task, completed=share)
