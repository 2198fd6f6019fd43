"""What each example's caption claims, and the reading of lessons."""

import json
from dataclasses import replace

import numpy as np
import pytest

from kirigui import InputError, analyze, deploy
from kirigui.files.native.lessons import EXAMPLES, FORMAT, TOUR, load_examples, load_lesson
from kirigui.mechanics.deployment.contact_advice import find_unjamming_links
from kirigui.model.options.choices import Propagation
from kirigui.rigidity.completion.advice import complete, hint
from tests import oracle
from tests.fuzzing import mutated_json
from tests.mechanics.measures import ideal_poses
from tests.origami_oracle import rim_of, waves_of
from tests.properties import given_quick_and_slow

FEWEST = "rigid with the fewest possible"


def when_cut(**expected):
    return lambda analysis: deploy(analysis.design).summary().items() >= expected.items()


def has_a_rigid_rim(analysis):
    is_rim = np.isin(analysis.design.sheet.places, (0, 5)).any(axis=1)
    return (
        np.array_equal(analysis.rigidity.clusters == 0, is_rim)
        and is_rim.sum() == 20
        and len(ideal_poses(analysis.design)) > 10
    )


def no_seven_tiles_do(_):
    cells = oracle.cells_of({"rows": 5, "cols": 5})
    corners = [0, 4, 20, 24]
    assert all(
        corner not in oracle.waves(cells, "coordinate", set(range(25)) - {corner}) for corner in corners
    )
    others = sorted(set(range(25)) - set(corners))

    def is_enough(more):
        return len(oracle.waves(cells, "coordinate", corners + more)) == 41

    return oracle.fewest_to_add(others, is_enough) == 4


def has_an_avalanche(analysis):
    waves = waves_of(analysis.design.with_fixed([16]))
    return (len(waves), max(waves.values())) == (26 + 1 + 18, 14)


def has(**expected):
    return lambda analysis: analysis.summary().items() >= expected.items()


CLAIMS = {
    "rotating-blocks": [has(clusters=9), when_cut(motions=1), lambda a: complete(a.design).added == 4],
    "three-links-short": [
        when_cut(dof=9, state="jammed"),
        lambda a: complete(a.design).added == 3,
        lambda a: len(find_unjamming_links(deploy(a.design))) == 1,
    ],
    "rotating-squares": [when_cut(dof=11, motions=1, area_ratio=2, hinge_degrees=180)],
    "rotating-rectangles": [
        lambda a: np.ptp(deploy(a.design).poses[-1], axis=(0, 1)).round(3).tolist() == [3, 8]
    ],
    "hinges-in-line": [when_cut(state="no motion found"), lambda a: len(ideal_poses(a.design)) > 10],
    "kagome": [
        lambda a: deploy(a.design).open_dof == a.dof,
        lambda a: 2 * len(a.design.moves) == a.design.move_count,
    ],
    "minimal-4x4": [has(moves=23, verdict=FEWEST, redundant_links=0)],
    "minimal-7x7": [
        has(moves=72, verdict=FEWEST),
        lambda a: (a.rigidity.dof_changes[a.design.moves] == 2).all(),
    ],
    "rigid-rim": [has_a_rigid_rim, when_cut(state="jammed")],
    "minimal-annulus": [has(verdict=FEWEST), lambda a: a.design.sheet.shape == "annulus"],
    "one-click": [has(moves=16, rigid_count=16, total=41), lambda a: hint(a)[1] == 25],
    "minimal-angles": [has(moves=21, rigid_count=61, rigid=True), lambda a: len(set(a.groups)) == 1],
    "floppy-corner": [lambda a: np.flatnonzero(~a.is_rigid).tolist() == [0]],
    "only-exact": [
        has(rigid_count=17, total=41),
        lambda a: analyze(replace(a.design, propagation=Propagation.EXACT)).rigid,
    ],
    "two-diagonals": [has(moves=9, rigid=True)],
    "eight-tiles": [has(moves=8, rigid=True), no_seven_tiles_do],
    "fifteen-tiles": [has(moves=15, rigid=True, total=181)],
    "avalanche": [lambda a: a.progress < 265 / 2 < hint(a)[1]],
    "miura-rim": [
        has(moves=24, lower_bound=24, dof=2),
        lambda _: all(analyze(rim_of(side)).rigid for side in (6, 8)),
    ],
    "miura-avalanche": [has(moves=26, rigid_count=26), has_an_avalanche],
    "miura-hidden": [has(moves=9, rigid_count=16), lambda a: len(waves_of(a.design)) == 9],
}


@pytest.mark.parametrize("example", load_examples(), ids=lambda example: example.name)
def test_each_caption_is_true(example):
    assert example.design.title and example.notice
    analysis = analyze(example.design)
    for place, claim in enumerate(CLAIMS[example.name]):
        assert claim(analysis), f"claim {place}"


def test_the_gallery_lists_every_example():
    assert {path.stem for path in EXAMPLES.glob("*.kiri")} == {example.name for example in load_examples()}


def test_a_misspelt_goal_is_refused(tmp_path):
    (tmp_path / "l.json").write_text(
        TOUR.read_text(encoding="utf-8").replace('"rigid":', '"rigd":'), encoding="utf-8"
    )
    with pytest.raises(InputError, match=r'step 3: unknown key "rigd".*did you mean "rigid"'):
        load_lesson(tmp_path / "l.json")


@pytest.mark.parametrize(
    ("until", "message"),
    [
        ({"verdict": "ridgid"}, 'did you mean "rigid"'),
        ({"verdict": True}, '"verdict" must be'),
        ({"overlays": ["gains", "redundant"]}, "unknown overlay 'redundant'"),
        ({"state": "stuck"}, "expected one of rigid, jammed"),
        ({"method": "weaving"}, '"method" cannot be'),
        ({"propagation": "one-wave"}, '"propagation" cannot be'),
        ({"explained": "yes"}, '"explained" cannot be'),
        ({"rigid": "yes"}, "true or false"),
        ({"swept_k": ["many"]}, '"swept_k"'),
    ],
)
def test_a_goal_that_could_never_be_met_is_refused(until, message, tmp_path):
    steps = [{"text": "", "until": {"verdict": "Rigid", "overlays": ["Gains"]}}, {"text": "", "until": until}]
    (tmp_path / "l.json").write_text(
        json.dumps({"format": FORMAT, "version": 2, "title": "", "steps": steps})
    )
    with pytest.raises(InputError, match=f"step 2: .*{message}"):
        load_lesson(tmp_path / "l.json")


@given_quick_and_slow(quick=15, slow=150, record=mutated_json(json.loads(TOUR.read_text(encoding="utf-8"))))
def test_fuzzed_lessons_load_or_are_refused(record, tmp_path):
    (tmp_path / "l.json").write_text(json.dumps(record))
    try:
        lesson = load_lesson(tmp_path / "l.json")
    except InputError as error:
        assert "l.json" in str(error)
    else:
        facts = {"dof": 3, "rigid": True, "swept_k": [1], "rigid_count": 0}
        assert all(step.is_met(facts) in (True, False) for step in lesson.steps)
