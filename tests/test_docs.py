"""The manual's commands, examples and links, and the examples in the package's docstrings."""

import doctest
import importlib
import json
import re
import shlex
from pathlib import Path

import pytest

import kirigui
from kirigui.cli import COMMANDS, parse
from kirigui.figures.plots.registry import PLOTS
from kirigui.files.native.lesson_goals import FACTS
from kirigui.files.native.lessons import load_lesson

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
REFERENCE = ROOT / "docs" / "reference"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
# The sweeps on this page take over half an hour as written, so the tests make one run of each setting.
LARGE_SWEEPS = REFERENCE / "paper.md"
# The guides have quick examples of the same commands.
SLOW_PAGES = {LARGE_SWEEPS, REFERENCE / "figures.md", REFERENCE / "transition.md"}


def read(path):
    return path.read_text(encoding="utf-8")


def page_id(page):
    return page.relative_to(ROOT).as_posix()


def code_blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)


def commands_on(page):
    """Return the arguments of each kirigui command in the page's shell examples.

    A command that only opens the window, or that starts these tests, is left out.
    """
    lines = "".join(code_blocks(page, "sh")).replace("python3 main.py", "kirigui").splitlines()
    commands = (shlex.split(line, comments=True) for line in lines)
    return [
        words[1:] for words in commands if words[:1] == ["kirigui"] and words[1:2] not in ([], ["--test"])
    ]


def links_on(page):
    """Return the file and the anchor of each link within the repository. The anchor may be empty."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def anchors_of(page):
    """Return the anchors that GitHub gives to the page's headings."""
    prose = re.sub(r"```.*?```", "", read(page), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def undocumented(names, *pages):
    """Return the names that appear in no `code span` of the pages."""
    prose = re.sub(r"```.*?```", "", "".join(map(read, pages)), flags=re.DOTALL)
    documented = set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`]+)`", prose))))
    return [name for name in names if name not in documented]


def modules_with_examples():
    """Return the names of the package's modules that hold a doctest, without importing any."""
    paths = (path for path in sorted((ROOT / "kirigui").rglob("*.py")) if ">>> " in read(path))
    return [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in paths
    ]


PAGES_WITH_COMMANDS = [page for page in PAGES if commands_on(page)]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    """Work in an empty folder that holds the manual's example design."""
    monkeypatch.chdir(tmp_path)
    Path("mine.kiri").write_text(code_blocks(REFERENCE / "formats.md", "json")[0])


def test_the_examples_are_found():
    assert {README, REFERENCE / "commands.md", *SLOW_PAGES} <= set(PAGES_WITH_COMMANDS)
    assert {"kirigui", "kirigui.api"} <= set(modules_with_examples())


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.slow] * (page in SLOW_PAGES)) for page in PAGES_WITH_COMMANDS],
    ids=page_id,
)
def test_commands_run(page, cli, qapp):
    for arguments in commands_on(page):
        is_large = arguments[0] == "sweep" and (page == LARGE_SWEEPS or "--preset" in arguments)
        status, _, errors = cli(*arguments, *(["--runs", 1] if is_large else []))
        assert status == 0, f"{shlex.join(arguments)}: {errors}"


@pytest.mark.parametrize("page", sorted(SLOW_PAGES), ids=page_id)
def test_slow_commands_parse(page):
    assert all(parse(arguments).module in ("sweep", "report") for arguments in commands_on(page))


@pytest.mark.parametrize("page", [page for page in PAGES if ">>> " in read(page)], ids=page_id)
def test_python_examples_of_a_page(page):
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("name", modules_with_examples())
def test_python_examples_of_a_module(name):
    """An ellipsis matches any output, as it does under `pytest --doctest-modules`."""
    outcome = doctest.testmod(importlib.import_module(name), optionflags=doctest.ELLIPSIS)
    assert outcome.attempted and not outcome.failed


def test_every_public_name_is_documented():
    assert all(getattr(kirigui, name) for name in kirigui.__all__)
    assert not undocumented(kirigui.__all__, REFERENCE / "api.md")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_and_flag_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        parse([command, "--help"])
    flags = re.findall(r"^  (--[\w-]+)", capsys.readouterr().out, re.MULTILINE)
    assert flags
    assert not undocumented([command], REFERENCE / "commands.md")
    assert not undocumented(flags, *REFERENCE.glob("*.md"))


def test_every_json_key_of_a_design_is_documented(cli):
    keys = set()
    for method in ("connection", "angle", "coordinate", "origami"):
        keys.update(kirigui.analyze(kirigui.new_design(2, method=method)).summary())
    for arguments in (["deploy"], ["complete", "--out", "rigid.kiri"]):
        keys.update(json.loads(cli(*arguments, "mine.kiri", "--json")[1]))
    assert not undocumented(keys, REFERENCE / "commands.md")


def test_the_layers_of_a_cut_file_are_documented_and_the_outline_is_last(cli):
    import ezdxf

    assert cli("export", "mine.kiri", "--out", "cut.dxf")[0] == 0
    layers = [entity.dxf.layer for entity in ezdxf.readfile("cut.dxf").modelspace()]
    assert layers[0] == "INNER" and layers[-1] == "OUTLINE"
    assert not undocumented(layers, REFERENCE / "cut-files.md")


def test_every_plot_of_a_sweep_is_documented():
    assert undocumented(PLOTS, REFERENCE / "figures.md") == ["opening"]


def test_the_sample_lesson_loads_and_every_fact_is_documented():
    Path("lesson.json").write_text(code_blocks(REFERENCE / "formats.md", "json")[1])
    assert load_lesson("lesson.json").steps[0].is_met({"dof": 4})
    assert not undocumented(FACTS, REFERENCE / "formats.md")


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links_lead_somewhere(page):
    for target, anchor in links_on(page):
        assert target.exists()
        assert not anchor or anchor in anchors_of(target), f"{target.name} has no heading for #{anchor}"


def test_the_readme_links_to_every_page():
    linked = {target for target, _ in links_on(README)}
    assert [page for page in PAGES[1:] if page.resolve() not in linked] == []
