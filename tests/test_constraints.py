"""constraints.txt pins every requirement of pyproject.toml to a version that the requirement allows."""

import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def declared_requirements():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    lines = {*settings["build-system"]["requires"], *settings["project"]["dependencies"]}
    for extra in settings["project"]["optional-dependencies"].values():
        lines.update(extra)
    return [Requirement(line) for line in sorted(lines)]


def constraint_lines():
    return (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()


def pinned_versions():
    pins = (line.split("==") for line in constraint_lines())
    return {canonicalize_name(name): version for name, version in pins}


def test_each_line_is_one_more_name_with_its_version():
    lines = constraint_lines()
    assert [line for line in lines if not re.fullmatch(r"\w[\w.-]*==\d[\w.]*", line)] == []
    assert len(pinned_versions()) == len(lines)


@pytest.mark.parametrize("requirement", declared_requirements(), ids=lambda requirement: requirement.name)
def test_each_requirement_is_pinned_to_a_version_that_it_allows(requirement):
    version = pinned_versions()[canonicalize_name(requirement.name)]
    assert version in requirement.specifier
