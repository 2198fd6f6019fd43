"""The manual's commands, examples and links."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import kirigui
from kirigui import api
from kirigui.cli import parse
from kirigui.figures.plots.registry import PLOTS
from kirigui.files.native.lesson_goals import FACTS
from kirigui.files.native.lessons import load_lesson
from kirigui.rigidity import stepper

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def commands(text):
    lines = (
        line.replace("python3 main.py", "kirigui")
        for block in blocks(text, "sh")
        for line in block.splitlines()
    )
    return [words[1:] for line in lines if (words := shlex.split(line, comments=True))[0] == "kirigui"]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.kiri").write_text(blocks(text_of("formats.md"), "json")[0])


@pytest.mark.parametrize(
    "page", ["commands.md", "cutting.md", "figures.md", "importing.md", "origami.md", "transition.md"]
)
def test_commands_run_as_written(page, cli, qapp):
    assert commands(text_of(page))
    for arguments in commands(text_of(page)):
        is_a_whole_study = arguments[:2] == ["sweep", "--preset"]
        status, _, errors = cli(*arguments, *(["--runs", 1] if is_a_whole_study else []))
        assert status == 0, errors


@pytest.mark.parametrize(
    "page",
    [PAGES[0], ROOT / "docs" / "paper.md", ROOT / "docs" / "performance.md"],
    ids=lambda page: page.name,
)
def test_the_long_sweeps_run_with_fewer_runs(page, cli):
    sweeps = [
        arguments for arguments in commands(page.read_text(encoding="utf-8")) if arguments[:1] == ["sweep"]
    ]
    assert sweeps
    for arguments in sweeps:
        assert cli(*arguments, "--runs", 1)[0] == 0


def test_the_other_commands_of_the_paper_s_page_parse():
    assert all(parse(arguments).module in ("sweep", "report") for arguments in commands(text_of("paper.md")))


def test_python_examples():
    outcomes = [
        doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False),
        *map(doctest.testmod, (kirigui, api, stepper)),
    ]
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)
    assert all(name in text_of("api.md") and getattr(kirigui, name) for name in kirigui.__all__)


def test_users_are_told_what_other_programs_need():
    assert re.search(r"LightBurn[^.]*outline's layer[^.]*last", text_of("cutting.md"))
    assert re.search(r"pip install .*on the scheduler", text_of("commands.md"))


def test_every_plot_of_a_sweep_is_listed():
    assert [name for name in PLOTS if f"`{name}`" not in text_of("figures.md")] == ["opening"]


def test_the_sample_lesson_loads_and_every_fact_is_listed():
    Path("lesson.json").write_text(blocks(text_of("formats.md"), "json")[1])
    assert load_lesson("lesson.json").steps[0].is_met({"dof": 4})
    assert all(f"`{fact}`" in text_of("formats.md") for fact in FACTS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
