"""What each method is: its moves, its measure, its words, and how the paper ran it.

Its other parts are in the tables of `rigidity/solvers.py`, `mechanics/dragging/motions.py` and
`gui/drawing/design_scene.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from kirigui.model.methods.moves import CellMoves, MoveSet, SiteMoves, TileMoves
from kirigui.model.methods.origami import QuadMoves
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.sheet import Sheet


@dataclass(frozen=True, kw_only=True)
class PublishedStudy:
    """How Choi, Liu and Mahadevan (2023) swept a method, where that is not our default, and their result."""

    slope: float  # of log(r_c − r_min) against log k, at L = 20
    propagation: Propagation | None = None
    replacement: bool = False
    fewest_moves: Callable[[int], int] | None = None  # their minimum for L, where it is no bound


@dataclass(frozen=True, kw_only=True)
class MethodDefinition:
    """All that can be said of a method without analysing a design."""

    moves: MoveSet
    counts_cells: bool  # whether progress is the number of rigid cells, or else the DOF removed
    propagations: tuple[Propagation, ...]  # empty where there is nothing to choose
    published: PublishedStudy | None  # None if it is not in the paper's study
    move_noun: str
    mode: str  # its name in the window
    tip: str
    prompt: str  # how to make a move
    cell_noun: str = "cell"  # what its cascades pass through, if it has any
    rigid_word: str = "rigid"  # what they make of those
    format_version: int = 1  # the first of the design and results formats that can hold it
    is_folded: bool = False  # so it has creases to export, and motions that bend it

    @property
    def has_p_prime(self) -> bool:
        """Whether a sheet waits for its corners, so that being nearly rigid is worth counting."""
        return not self.moves.are_links

    def normalised(self, progress: Any, goal: int) -> Any:
        """N/N_max, or the share of the removable DOF that is left. For a number or an array."""
        if self.counts_cells:
            return progress / goal
        return (goal - progress) / max(goal, 1)


DEFINITIONS = Method.table(
    "definition",
    {
        Method.CONNECTION: MethodDefinition(
            moves=SiteMoves(),
            counts_cells=False,
            propagations=(),
            published=PublishedStudy(slope=-0.89),
            move_noun="link",
            mode="Links",
            tip="Link rigid tiles at their corners (the paper’s connection method)",
            prompt="Click near the end of a slit to link its two tiles there.",
        ),
        Method.ANGLE: MethodDefinition(
            moves=CellMoves(),
            counts_cells=True,
            propagations=(Propagation.FULL, Propagation.ONE_WAVE, Propagation.EXACT),
            published=PublishedStudy(slope=-0.61, propagation=Propagation.ONE_WAVE),
            move_noun="fixed cell",
            mode="Angles",
            tip="Fix the angles of tiles and holes",
            prompt="Click a tile or a hole to fix its angles.",
        ),
        Method.COORDINATE: MethodDefinition(
            moves=TileMoves(),
            counts_cells=True,
            propagations=(Propagation.FULL, Propagation.EXACT),
            published=PublishedStudy(
                slope=-0.74, replacement=True, fewest_moves=lambda side: 2 * side - side % 2
            ),
            move_noun="fixed tile",
            mode="Coordinates",
            tip="Fix the corners of tiles",
            prompt="Click a tile to fix its corners.",
        ),
        Method.ORIGAMI: MethodDefinition(
            moves=QuadMoves(),
            counts_cells=False,
            propagations=(),
            published=None,
            move_noun="fixed quad",
            mode="Origami",
            tip="Keep the quads of a folded Miura-ori flat (after Li and Choi)",
            prompt="Click a quad to keep it flat.",
            cell_noun="quad",
            rigid_word="flat",
            format_version=3,
            is_folded=True,
        ),
    },
)


def why_method_unavailable(sheet: Sheet, method: Method) -> str | None:
    """Why the method cannot be used on the sheet, if it cannot."""
    needed = DEFINITIONS[method].moves.unmet_requirement(sheet)
    return f"the {method} method needs {needed}" if needed else None


def methods_on(sheet: Sheet) -> list[Method]:
    return [method for method in Method if not why_method_unavailable(sheet, method)]


def usable_method(sheet: Sheet, wanted: Method) -> Method:
    return methods_on(sheet)[0] if why_method_unavailable(sheet, wanted) else wanted


def methods_where(holds: Callable[[MethodDefinition], object]) -> list[Method]:
    return [method for method in Method if holds(DEFINITIONS[method])]


def one_wave_methods() -> str:
    """Their names, for a message."""
    return " or ".join(methods_where(lambda method: Propagation.ONE_WAVE in method.propagations))
