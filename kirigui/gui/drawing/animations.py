"""Cascades and runs as sequences of scenes, for the window and for animations alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from kirigui.gui.drawing.cell_artist import Moment
from kirigui.gui.drawing.design_scene import Stage, design_scene
from kirigui.gui.drawing.scene import Layer, LegendEntry, Look, Marks, Scene, Symbol
from kirigui.model.choices import Method, Propagation
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.wording import counted
from kirigui.percolation.replay import Replay
from kirigui.rigidity.analysis import CellAnalysis, analyze_cells
from kirigui.rigidity.cascades import Cascade, trace_cascade
from kirigui.rigidity.description import headline

MOST_FRAMES = 240
FILM_SECONDS = 12
SLOWEST_FRAME = 0.45


class Phase(IntEnum):
    """The positions of a run's timeline go through these, step after step."""

    DONE = 0
    DRAWN = 1
    PICKED = 2


@dataclass(frozen=True)
class Animation:
    length: int
    frame: Callable[[int], Sequence[Scene]]  # side by side

    @property
    def seconds_each(self) -> float:
        return min(SLOWEST_FRAME, FILM_SECONDS / self.length)


def cascade_animation(design: Design, look: Look, cascade: Cascade | None = None) -> Animation:
    """Of the whole design, unless another cascade is given."""
    if design.method is Method.CONNECTION:
        raise InputError("links make no cascade to animate; that takes an angle or coordinate design")
    analysis = analyze_cells(design)
    shown = cascade or trace_cascade(design)
    waves = np.unique(np.linspace(0, shown.wave_count, MOST_FRAMES).round().astype(int)).tolist()

    def frame(number: int) -> list[Scene]:
        if number == len(waves):
            return [
                replace(
                    design_scene(design, analysis, look), caption=f"{headline(analysis)}: {analysis.verdict}"
                )
            ]
        scene = design_scene(design, analysis, look, Stage(moment=Moment(shown, waves[number])))
        return [replace(scene, caption=f"wave {waves[number]} of {shown.wave_count}")]

    return Animation(len(waves) + 1, frame)


def run_animation(replays: Sequence[Replay], look: Look) -> Animation:
    """Until the last is rigid: every phase if they fit, or else evenly spaced steps."""
    last = max(replay.rigid_at for replay in replays)
    positions = np.arange(len(Phase) * last + 1)
    if len(positions) > MOST_FRAMES:
        positions = len(Phase) * np.unique(np.linspace(0, last, MOST_FRAMES).round().astype(int))
    return Animation(
        len(positions), lambda number: [run_scene(replay, int(positions[number]), look) for replay in replays]
    )


def run_scene(replay: Replay, position: int, look: Look) -> Scene:
    step, phase = divmod(min(position, len(Phase) * len(replay.moves)), len(Phase))
    analysis = replay.analysis_at(step)
    setting = replay.setting
    scene = design_scene(analysis.design, analysis, look)
    if phase != Phase.DONE:
        scene, event = _with_draw(scene, replay, step + 1, is_picked=phase == Phase.PICKED)
    elif step and isinstance(analysis, CellAnalysis):
        added = int(replay.progress[step] - replay.progress[step - 1])
        scene = _with_cascade(replay, step, analysis, look)
        event = f"{counted(added, 'cell')} turned rigid"
    else:
        event = "rigid" if analysis.rigid else "floppy"
    name = f"k = {setting.k}" + (f", {setting.rule} efficient" if setting.k > 1 else "")
    state = "rigid" if analysis.rigid and isinstance(analysis, CellAnalysis) else ""
    return replace(
        scene, caption=f"{name}, run {replay.number}\nstep {step}: {headline(analysis)}, {state or event}"
    )


def _with_draw(scene: Scene, replay: Replay, step: int, is_picked: bool) -> tuple[Scene, str]:
    draw = replay.draw_at(step)
    palette = scene.palette
    targets = scene.layout.targets
    size = 0.5 if replay.setting.method is Method.CONNECTION else 0.95
    layers: list[Layer] = [Marks(targets[draw.candidates], Symbol.DOT, size, palette.accent, 18)]
    layers.append(
        Marks(targets[draw.candidates], list(map(str, draw.scores.tolist())), 0.6 * size, 0x000000, 11)
    )
    event = counted(len(draw.candidates), "candidate")
    if is_picked:
        layers.append(Marks(targets[[draw.chosen]], Symbol.RING, 1.6 * size, palette.ink, 29))
        event = f"takes a gain of {draw.scores[draw.candidates == draw.chosen][0]}"
    return scene.plus(layers, [LegendEntry("candidate's gain", None, Symbol.DOT, palette.accent)]), event


def _with_cascade(replay: Replay, step: int, analysis: CellAnalysis, look: Look) -> Scene:
    """All that the step added, as one wave, with the arrows of all its waves."""
    before = replay.analysis_at(step - 1)
    assert isinstance(before, CellAnalysis)
    is_one_wave = replay.setting.propagation is Propagation.ONE_WAVE
    causes = trace_cascade(analysis.design, step - 1).causes
    waves = np.where(before.is_rigid, 0, np.where(analysis.is_rigid, 1, -1))
    moment = Moment(Cascade(waves, np.full_like(causes, -1) if is_one_wave else causes), 1)
    return design_scene(analysis.design, analysis, look, Stage(moment=moment))
