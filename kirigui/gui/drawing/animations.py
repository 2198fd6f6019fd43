"""This module turns cascades, openings and runs into sequences of scenes, for the window and for export."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.bounds import bounds_around
from kirigui.gui.drawing.design_scene import ARTISTS, design_scene
from kirigui.gui.drawing.scene import (
    CascadeFrame,
    Layer,
    LegendEntry,
    Marks,
    Scene,
    TransientState,
    ViewOptions,
)
from kirigui.mechanics.bending import BendingMode
from kirigui.model.arrays import evenly_spaced
from kirigui.model.designs.design import Design
from kirigui.model.wording import pluralize
from kirigui.percolation.replay import Replay
from kirigui.rigidity.core.solver import Cascade
from kirigui.rigidity.solvers import analyze, tracer_of

if TYPE_CHECKING:
    from kirigui.mechanics.kinematics.opening import Opening

MAX_FRAMES = 240
MAX_SECONDS = 12  # for a whole animation
MAX_FRAME_SECONDS = 0.45
POSE_SECONDS = 0.06  # for one frame of a moving sheet
SWING_SECONDS = 1.8  # for one back-and-forth cycle of a bending motion


class Phase(IntEnum):
    """A `Phase` is one of three timeline positions within each step (one move) of a replayed run.

    In order: the move has been made, the next candidate moves have been drawn, and one of those is picked.
    """

    DONE = 0  # The step's move has been made.
    DRAWN = 1  # The next step's candidates have been drawn at random.
    PICKED = 2  # One of those candidates has been chosen.


@dataclass(frozen=True)
class Animation:
    """An `Animation` is a sequence of frames that are built on demand, as all might not fit in memory.

    `frame(n)`, for n below `length`, gives the drawings (`Scene`) that frame n shows side by side.
    """

    length: int
    frame: Callable[[int], Sequence[Scene]]  # gives a frame's scenes, which are shown side by side
    max_frame_seconds: float = MAX_FRAME_SECONDS
    width: int | None = None  # of each scene, in pixels; None for the format's default

    @property
    def frame_seconds(self) -> float:
        """Return the seconds for which each frame is shown, so that all last at most `MAX_SECONDS`."""
        return min(self.max_frame_seconds, MAX_SECONDS / self.length)


def cascade_animation(design: Design, view_options: ViewOptions, cascade: Cascade | None = None) -> Animation:
    """Return an animation of rigidity spreading from the cells (tiles, holes or quads) that moves fixed.

    Each frame adds a wave, the cells forced rigid by those before, and the last says whether the design is
    rigid. A `cascade` is a record of waves to show instead of those from all the fixed cells.
    """
    shown = cascade or tracer_of(design).trace(design)
    analysis = analyze(design)
    waves = evenly_spaced(shown.wave_count, MAX_FRAMES).tolist()

    def frame(number: int) -> list[Scene]:
        """Return the scene of one wave, or of the finished design for the last frame."""
        if number == len(waves):
            scene = design_scene(design, analysis, view_options)
            return [replace(scene, caption=f"{analysis.headline}: {analysis.verdict_in_words}")]
        cascade_frame = CascadeFrame(shown, waves[number])
        scene = design_scene(design, analysis, view_options, TransientState(cascade_frame=cascade_frame))
        return [replace(scene, caption=f"{cascade_frame.headline(analysis)}: {cascade_frame}")]

    return Animation(len(waves) + 1, frame)


def opening_animation(design: Design, opening: "Opening | None", view_options: ViewOptions) -> Animation:
    """Return an animation of a linked sheet in the finite motion `opening`, from closed to its last pose.

    If `opening` is None, the sheet does not open, and the animation has one frame.
    """
    analysis = analyze(design)
    poses = opening.poses if opening else design.sheet.closed_pose[None]
    bounds = bounds_around(opening.extent if opening else design.sheet.corners)
    shown = evenly_spaced(len(poses) - 1, MAX_FRAMES).tolist()

    def frame(number: int) -> list[Scene]:
        """Return the scene of one pose. The last frame also marks the contacts that stop the sheet."""
        stops = opening.stops if opening and number == len(shown) - 1 else None
        return [
            design_scene(
                design,
                analysis,
                view_options,
                TransientState(poses[shown[number]], bounds=bounds, stops=stops),
            )
        ]

    return Animation(len(shown), frame, POSE_SECONDS)


def bending_animation(design: Design, bending: BendingMode, view_options: ViewOptions) -> Animation:
    """Return an animation of one back-and-forth cycle of an origami design's bending motion."""
    analysis = analyze(design)
    length = round(SWING_SECONDS / POSE_SECONDS)

    def frame(number: int) -> list[Scene]:
        """Return the scene of the sheet at one point of its bending cycle."""
        transient = TransientState(bending.pose(number / (length - 1)), bending=bending)
        return [design_scene(design, analysis, view_options, transient)]

    return Animation(length, frame, POSE_SECONDS)


def run_animation(replays: Sequence[Replay], view_options: ViewOptions) -> Animation:
    """Return an animation of runs side by side, from their start until the last of them is rigid.

    Each move takes three frames (candidates drawn, one picked, move made) if that fits in `MAX_FRAMES`.
    Otherwise the frames show evenly spaced moves.
    """
    last = max(replay.rigid_at for replay in replays)
    positions: Sequence[int] = range(len(Phase) * last + 1)
    if len(positions) > MAX_FRAMES:
        positions = (len(Phase) * evenly_spaced(last, MAX_FRAMES)).tolist()

    def frame(number: int) -> list[Scene]:
        """Return each run's scene at one position of the timeline."""
        return [run_scene(replay, positions[number], view_options) for replay in replays]

    return Animation(len(positions), frame)


def run_scene(replay: Replay, position: int, view_options: ViewOptions) -> Scene:
    """Return the captioned drawing of a replayed run at a timeline position.

    `position` is 3 · (moves made), plus 1 to mark the next candidate moves, or 2 to ring the chosen one too.
    A position past the end shows the last step.
    """
    last_position = len(Phase) * len(replay.moves)
    step, phase = divmod(min(position, last_position), len(Phase))
    setting = replay.setting
    tracer = setting.solver.tracer
    analysis = replay.analysis_at(step)
    scene = design_scene(analysis.design, analysis, view_options)
    if phase != Phase.DONE:
        scene, event = _add_candidates(scene, replay, step + 1, is_picked=phase == Phase.PICKED)
    elif step and tracer:
        cascade = tracer.trace_step(replay.analysis_at(step - 1), analysis, setting.propagation)
        scene = design_scene(
            analysis.design, analysis, view_options, TransientState(cascade_frame=CascadeFrame(cascade, 1))
        )
        added = pluralize(int((cascade.waves == 1).sum()), setting.definition.cell_noun)
        event = f"{added} turned {setting.definition.rigid_word}"
    else:
        event = "rigid" if analysis.rigid else "floppy"
    if analysis.rigid and tracer:
        event = "rigid"
    name = f"k = {setting.k}, {setting.rule.in_words}" if setting.k > 1 else "k = 1"
    outcome = f"{analysis.headline_name} ?" if view_options.hides_answer else f"{analysis.headline}, {event}"
    return replace(scene, caption=f"{name}, run {replay.number}\nstep {step}: {outcome}")


def _add_candidates(scene: Scene, replay: Replay, step: int, is_picked: bool) -> tuple[Scene, str]:
    """Return `scene` with the candidates for move `step` (from 1) marked, and a phrase for the caption.

    Each candidate shows the score by which the run compares it. `is_picked` also rings the chosen one.
    """
    draw = replay.draw_at(step)
    palette = scene.palette
    assert scene.geometry
    targets = scene.geometry.targets
    size = ARTISTS[replay.setting.method].candidate_size
    scores = list(map(str, draw.scores.tolist()))
    layers: list[Layer] = [
        Marks(targets[draw.candidates], Symbol.DOT, size, palette.accent, min_pixels=18),
        Marks(targets[draw.candidates], scores, 0.6 * size, 0x000000, min_pixels=11),
    ]
    event = pluralize(len(draw.candidates), "candidate")
    if is_picked:
        layers.append(Marks(targets[[draw.chosen]], Symbol.RING, 1.6 * size, palette.ink, min_pixels=29))
        event = f"takes a {replay.score_name} of {draw.scores[draw.candidates == draw.chosen][0]}"
    legend = [LegendEntry(f"candidate's {replay.score_name}", None, Symbol.DOT, palette.accent)]
    return scene.with_layers(layers, legend), event
