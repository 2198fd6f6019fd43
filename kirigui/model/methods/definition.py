"""What a method declares about itself: its moves, its rules, its exports, its studies and its words."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from kirigui.model.methods.moves import MoveSet
from kirigui.model.options.choices import DEFAULT_KS, DEFAULT_RUNS, Preset, Propagation, Rule


class Export(Enum):
    """A kind of export that only some methods' designs have.

    The kinds are cut files, the linkage of tiles (as a mesh, tiling, matrix or graph), and origami creases.
    """

    CUT_FILE = auto()
    LINKAGE = auto()  # meshes, tilings, the rigidity matrix and the graph of tiles
    CREASES = auto()  # the crease pattern and the folded sheet


@dataclass(frozen=True, kw_only=True)
class Study:
    """The parameters of a published set of sweeps, which `kirigui sweep --preset` runs again.

    They are the sheet sizes, the numbers k of candidate moves per step, the rules for picking one, and the
    number of runs.
    """

    preset: Preset
    sizes: tuple[int, ...]
    ks: tuple[int, ...] = DEFAULT_KS
    rules: tuple[Rule, ...] = (Rule.MOST, Rule.LEAST)
    runs: int = DEFAULT_RUNS
    as_published: bool = False  # Each method is run as its `PaperFit` says.


PAPER_STUDY = Study(preset=Preset.PAPER, sizes=(5, 10, 15, 20), as_published=True)


@dataclass(frozen=True, kw_only=True)
class PaperFit:
    """One method's result in Choi, Liu and Mahadevan (2023), and the options with which they ran it.

    `slope` is their fit of log(r_c − r_min) against log k. Here k is the number of candidate moves per step,
    r_c is the share of all moves at which half the runs are rigid, and r_min is the least share that can be.
    """

    slope: float  # of log(r_c − r_min) against log k, at L = 20
    propagation: Propagation | None = None  # None for our default
    replacement: bool = False  # They drew the candidates with replacement.
    fewest_moves: Callable[[int], int] | None = None  # their minimum for a side L, where it is no true bound


@dataclass(frozen=True, kw_only=True)
class MethodDefinition:
    """The fixed facts about one method of making a sheet rigid, such as adding links or fixing angles.

    They are its possible moves, the options and exports that it allows, its published studies, and its words
    in the window.
    """

    moves: MoveSet
    counts_cells: bool  # Progress is the number of rigid cells, rather than the DOF removed.
    has_p_prime: bool  # A run waits for the sheet's corners, so the share P′ of nearly rigid runs is shown.
    propagations: tuple[Propagation, ...] = ()  # empty where there is nothing to choose
    rules: tuple[Rule, ...] = (Rule.MOST, Rule.LEAST)
    exports: tuple[Export, ...] = ()
    studies: tuple[Study, ...] = ()
    published: PaperFit | None = None  # None if the method is not in the paper
    format_version: int = 1  # the first version of the design and results formats that holds it

    move_noun: str
    mode: str  # its name in the window
    tip: str
    prompt: str  # tells the user how to make a move
    cell_noun: str = "cell"  # what its cascades pass through, if it has any
    rigid_word: str = "rigid"  # what a cascade makes of such a cell
    no_cut_reason: str | None = None  # why it has no cut file, if there is more to say than that

    def normalised(self, progress: Any, goal: int) -> Any:
        """Rescale a count of rigidity, `progress` (a number or an array), to 0…1. `goal` is its rigid value.

        Where the method counts rigid tiles and holes, the result is their share, which rises to 1. Where it
        counts the DOF removed, the result is the share of the removable DOF that is left, which falls to 0.
        """
        if self.counts_cells:
            return progress / goal
        return (goal - progress) / max(goal, 1)
