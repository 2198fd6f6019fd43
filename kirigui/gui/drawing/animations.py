"""Cascades, openings and runs as sequences of scenes, for the window and for animations alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.drawing.bounds import around
from kirigui.gui.drawing.design_scene import ARTISTS, design_scene
from kirigui.gui.drawing.scene import Layer, LegendEntry, Marks, Moment, Scene, TransientState, ViewOptions
from kirigui.mechanics.bending import Bending
from kirigui.model.arrays import evenly_spaced
from kirigui.model.designs.design import Design
from kirigui.model.wording import pluralize
from kirigui.percolation.replay import Replay
from kirigui.rigidity.core.solver import Cascade
from kirigui.rigidity.solvers import analyze, tracer_of

if TYPE_CHECKING:
    from kirigui.mechanics.kinematics.opening import Opening

MOST_FRAMES = 240
LONGEST_SECONDS = 12
SLOWEST_FRAME = 0.45
POSE_SECONDS = 0.06
SWING_SECONDS = 1.8  # to and fro


class Phase(IntEnum):
    """The positions of a run's timeline go through these, step after step."""

    DONE = 0
    DRAWN = 1
    PICKED = 2


@dataclass(frozen=True)
class Animation:
    """Frames that are drawn only when asked for, since all of them might not fit in memory."""

    length: int
    frame: Callable[[int], Sequence[Scene]]  # side by side
    slowest_frame: float = SLOWEST_FRAME
    width: int | None = None  # of each scene, in pixels; or else the format's usual one

    @property
    def seconds_each(self) -> float:
        return min(self.slowest_frame, LONGEST_SECONDS / self.length)


def cascade_animation(design: Design, look: ViewOptions, cascade: Cascade | None = None) -> Animation:
    """Of the whole design, unless another cascade is given."""
    shown = cascade or tracer_of(design).trace(design)
    analysis = analyze(design)
    waves = evenly_spaced(shown.wave_count, MOST_FRAMES).tolist()

    def frame(number: int) -> list[Scene]:
        if number == len(waves):
            scene = design_scene(design, analysis, look)
            return [replace(scene, caption=f"{analysis.headline}: {analysis.verdict_in_words}")]
        moment = Moment(shown, waves[number])
        scene = design_scene(design, analysis, look, TransientState(moment=moment))
        return [replace(scene, caption=f"{moment.headline(analysis)}: {moment}")]

    return Animation(len(waves) + 1, frame)


def opening_animation(design: Design, opening: "Opening | None", look: ViewOptions) -> Animation:
    """From closed to the end of travel. A sheet that does not open makes one frame."""
    analysis = analyze(design)
    poses = opening.poses if opening else design.sheet.closed_pose[None]
    room = around(opening.extent if opening else design.sheet.corners)
    shown = evenly_spaced(len(poses) - 1, MOST_FRAMES).tolist()

    def frame(number: int) -> list[Scene]:
        stops = opening.stops if opening and number == len(shown) - 1 else None
        return [
            design_scene(design, analysis, look, TransientState(poses[shown[number]], room=room, stops=stops))
        ]

    return Animation(len(shown), frame, POSE_SECONDS)


def bending_animation(design: Design, bending: Bending, look: ViewOptions) -> Animation:
    """Once to and fro."""
    analysis = analyze(design)
    length = round(SWING_SECONDS / POSE_SECONDS)

    def frame(number: int) -> list[Scene]:
        stage = TransientState(bending.pose(number / (length - 1)), bending=bending)
        return [design_scene(design, analysis, look, stage)]

    return Animation(length, frame, POSE_SECONDS)


def run_animation(replays: Sequence[Replay], look: ViewOptions) -> Animation:
    """Until the last is rigid: every phase if they fit, or else evenly spaced steps."""
    last = max(replay.rigid_at for replay in replays)
    positions: Sequence[int] = range(len(Phase) * last + 1)
    if len(positions) > MOST_FRAMES:
        positions = (len(Phase) * evenly_spaced(last, MOST_FRAMES)).tolist()

    def frame(number: int) -> list[Scene]:
        return [run_scene(replay, positions[number], look) for replay in replays]

    return Animation(len(positions), frame)


def run_scene(replay: Replay, position: int, look: ViewOptions) -> Scene:
    last_position = len(Phase) * len(replay.moves)
    step, phase = divmod(min(position, last_position), len(Phase))
    setting = replay.setting
    tracer = setting.solver.tracer
    analysis = replay.analysis_at(step)
    scene = design_scene(analysis.design, analysis, look)
    if phase != Phase.DONE:
        scene, event = _with_draw(scene, replay, step + 1, is_picked=phase == Phase.PICKED)
    elif step and tracer:
        cascade = tracer.trace_step(replay.analysis_at(step - 1), analysis, setting.propagation)
        scene = design_scene(analysis.design, analysis, look, TransientState(moment=Moment(cascade, 1)))
        added = pluralize(int((cascade.waves == 1).sum()), setting.definition.cell_noun)
        event = f"{added} turned {setting.definition.rigid_word}"
    else:
        event = "rigid" if analysis.rigid else "floppy"
    if analysis.rigid and tracer:
        event = "rigid"
    name = f"k = {setting.k}, {setting.rule.in_words}" if setting.k > 1 else "k = 1"
    outcome = f"{analysis.figure_name} ?" if look.hides_answer else f"{analysis.headline}, {event}"
    return replace(scene, caption=f"{name}, run {replay.number}\nstep {step}: {outcome}")


def _with_draw(scene: Scene, replay: Replay, step: int, is_picked: bool) -> tuple[Scene, str]:
    draw = replay.draw_at(step)
    palette = scene.palette
    assert scene.geometry
    targets = scene.geometry.targets
    size = ARTISTS[replay.setting.method].candidate_size
    scores = list(map(str, draw.scores.tolist()))
    layers: list[Layer] = [
        Marks(targets[draw.candidates], Symbol.DOT, size, palette.accent, least_pixels=18),
        Marks(targets[draw.candidates], scores, 0.6 * size, 0x000000, least_pixels=11),
    ]
    event = pluralize(len(draw.candidates), "candidate")
    if is_picked:
        layers.append(Marks(targets[[draw.chosen]], Symbol.RING, 1.6 * size, palette.ink, least_pixels=29))
        event = f"takes a {replay.score_name} of {draw.scores[draw.candidates == draw.chosen][0]}"
    return scene.plus(
        layers, [LegendEntry(f"candidate's {replay.score_name}", None, Symbol.DOT, palette.accent)]
    ), event
