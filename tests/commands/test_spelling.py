"""The command line on streams that are not UTF-8, as when it is redirected on Windows."""

import ast
import contextlib
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

from kirigui import new_design, save_design
from kirigui.cli import main
from kirigui.commands.console.encoding import as_written, use_ascii_fallback

PACKAGE = Path(__file__).parents[2] / "kirigui"


def redirected(*arguments, encoding="cp1252"):
    output, errors = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(errors),
        contextlib.suppress(SystemExit),
    ):
        main(list(map(str, arguments)))
    return output.buffer.getvalue().decode(encoding), errors.buffer.getvalue().decode(encoding)


def in_ascii(text):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    use_ascii_fallback(stream)
    return as_written(text, stream)


@pytest.mark.parametrize(("encoding", "sheet"), [("cp1252", "4×4"), ("cp437", "4x4")])
def test_tables_stay_readable_and_in_line(encoding, sheet):
    flags = "sweep --method angle --size 4 --k 1 --runs 3 --clusters --intervals"
    output, _ = redirected(*flags.split(), encoding=encoding)
    header, row, *_ = output.splitlines()
    assert "largest P' - P" in header and "peak chi" in header and sheet in row
    last_interval = header.rindex("95% to")
    assert row[last_interval - 1] == " " and row[last_interval].isdigit()


def test_help_and_errors_stay_readable():
    assert "P'" in redirected("report", "--help")[0]
    assert "not '-3'" in redirected("sweep", "--runs", "−3")[1]


def test_a_title_keeps_all_that_the_encoding_has_and_loses_nothing_else(tmp_path):
    save_design(replace(new_design(2), title="Café Erdős Ω 切"), tmp_path / "a.kiri")
    assert redirected("analyze", tmp_path / "a.kiri")[0].startswith("Café Erdos Omega \\u5207: 2×2")
    assert redirected("analyze", tmp_path / "a.kiri", encoding="utf-8")[0].startswith("Café Erdős Ω 切: 2×2")


def test_json_is_untouched():
    output, _ = redirected("sweep", "--size", 3, "--k", 1, "--runs", 2, "--json", encoding="ascii")
    assert "3×3" in json.loads(output)["series"][0]["sheet"]


def test_a_spelling_never_changes_a_number_or_a_sign():
    assert in_ascii("10⁻⁴ ≤ ½") == "10^-4 <= 1/2"
    assert in_ascii("≠") != "="


def strings_in(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
    return [value for value in constants if isinstance(value, str)]


def test_every_character_of_the_program_s_messages_has_a_spelling():
    paths = [path for path in PACKAGE.rglob("*.py") if "gui" not in path.relative_to(PACKAGE).parts]
    characters = {character for path in paths for text in strings_in(path) for character in text}
    symbols = {character for character in characters if character.isprintable() and not character.isascii()}
    assert set("×−′χν≤") <= symbols
    assert [symbol for symbol in symbols if in_ascii(symbol) == ascii(symbol).strip("'")] == []
