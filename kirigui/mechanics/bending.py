"""The first-order motions that bend a folded Miura-ori's quads. docs/origami.md derives them."""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.model.arrays import Bools, Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.methods.miura import Fold, why_no_creases
from kirigui.model.methods.origami import inner_quads, neighbours
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.origami.engine import flat_quads, gaining

SLACK = 1e-12  # how far the equations may be broken, for a largest rate of 1
PASSES = 4
WIDEST_TURN = 0.45  # of any edge, in radians
FURTHEST_SHARE = 0.07  # of the sheet's longer side


@dataclass(frozen=True, eq=False)
class Bending:
    """One of a design's independent motions, as large as it is shown."""

    number: int  # from 0
    count: int
    rates: Floats  # by quad; the largest is ±1
    rest: Floats  # [row, column, xyz]: the vertices
    velocities: Floats  # the same

    def pose(self, swings: float) -> Floats:
        """After that many swings to and fro."""
        return self.rest + math.sin(2 * math.pi * swings) * self.velocities


def why_no_bending(design: Design, analysis: Analysis | None) -> str | None:
    """Why the design has no such motion to play, as far as its latest analysis tells."""
    if reason := why_no_creases(design) or why_too_large(design.sheet):
        return reason
    is_flat = analysis and analysis.progress == analysis.goal
    return "no quad can bend: only the folding is left" if is_flat else None


def find_bending(
    design: Design, opening: float, number: int, report: ProgressCallback = ignore_progress
) -> Bending | None:
    """None if no quad can bend. The numbers go round.

    Some quads, one for each motion, would complete the design. Each motion bends just one of those.
    """
    handles = _handles(design, report)
    if not len(handles):
        return None
    number %= len(handles)
    can_bend = ~flat_quads(design.adding(np.delete(handles, number)))
    size = design.sheet.size
    fold = Fold.opened(opening)
    report(0)
    rates = _only_rates(size, fold, can_bend, handles[number])
    rest = fold.vertices(*size)
    velocities = _without_free_motions(_velocities(rest, rates.reshape(size)), fold)
    furthest = np.linalg.norm(velocities, axis=-1).max()
    fastest_turn = max(np.linalg.norm(np.diff(velocities, axis=axis), axis=-1).max() for axis in (0, 1))
    scale = min(WIDEST_TURN / fastest_turn, FURTHEST_SHARE * max(*size, 4) / furthest)
    return Bending(number, len(handles), rates, rest, scale * velocities)


def _handles(design: Design, report: ProgressCallback) -> Ints:
    """Motions die away from the rim, so quads there tell them apart best. Corners only flap."""
    side_counts = (neighbours(*design.sheet.size) >= 0).sum(axis=1)
    shuffled = np.random.default_rng(0).random(design.move_count)
    order = np.lexsort((shuffled, side_counts != 3, side_counts < 3))
    return order[gaining(design, order, report)]


def _only_rates(size: tuple[int, int], fold: Fold, can_bend: Bools, handle: int) -> Floats:
    """The one motion of those quads, by inverse iteration: going row by row would blow errors up."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    inner = inner_quads(*size)
    sideways = np.where(inner % size[1] % 2, -fold.coupling, fold.coupling)
    ones = np.ones(len(inner))
    entries = np.column_stack([ones, -ones, sideways, -sideways]).ravel()
    starts = np.arange(0, len(entries) + 1, 4)
    every = sparse.csr_array((entries, neighbours(*size)[inner].ravel(), starts), (len(inner), len(can_bend)))
    bendable = np.flatnonzero(can_bend)
    equations = every[:, bendable]
    # Solving this applies the inverse of EᵀE + SLACK², without squaring E's condition.
    slack = SLACK * sparse.diags_array(np.append(ones, -np.ones(len(bendable))))
    factors = splu((sparse.block_array([[None, equations], [equations.T, None]]) + slack).tocsc())
    found = (bendable == handle).astype(float)
    for _ in range(PASSES):
        found = factors.solve(np.append(0 * ones, found))[len(inner) :]
        found /= found[np.argmax(np.abs(found))]
    rates = np.zeros(len(can_bend))
    rates[bendable] = found
    return rates


def _velocities(vertices: Floats, rates: Floats) -> Floats:
    """Each quad lifts its last corner off its plane at its rate, and the rim turns so that none shears."""
    along = np.diff(vertices[0], axis=0)  # by column
    down = np.diff(vertices[:, 0], axis=0)  # by row
    normals = np.cross(down[:, None], along)
    lifts = rates[..., None] * normals / np.linalg.norm(normals, axis=-1, keepdims=True)
    velocities = np.zeros(vertices.shape)
    velocities[1:, 1:] = lifts.cumsum(axis=0).cumsum(axis=1)
    shears = (np.diff(velocities[:-1], axis=1) * down[:, None]).sum(axis=-1)
    shears += (np.diff(velocities[:, :-1], axis=0) * along).sum(axis=-1)

    # Among the quads of one parity of row and of column, a shear is a row's part plus a column's.
    by_column = np.zeros((len(along), 2))
    by_row = np.zeros((len(down), 2))
    for row, col in np.ndindex(*np.minimum(rates.shape, 2)):
        alike = shears[row::2, col::2]
        by_column[col::2, row] = alike.mean(axis=0)
        by_row[row::2, col] = alike.mean(axis=1) - alike.mean()
    velocities[:, 1:] += _edge_turns(along, down[:2], by_column).cumsum(axis=0)
    velocities[1:] += _edge_turns(down, along[:2], by_row).cumsum(axis=0)[:, None]
    return velocities


def _edge_turns(edges: Floats, crossing: Floats, shears: Floats) -> Floats:
    """The change of each edge that keeps its length, and undoes its shear against either crossing one."""
    count = len(crossing)
    directions = np.concatenate([edges[:, None], np.broadcast_to(crossing, (len(edges), count, 3))], axis=1)
    wanted = np.column_stack([np.zeros(len(edges)), -shears[:, :count]])
    turns: Floats = (np.linalg.pinv(directions) @ wanted[..., None])[..., 0]
    return turns


def _without_free_motions(velocities: Floats, fold: Fold) -> Floats:
    """Less the sliding, turning and folding in them, which any sheet can do."""
    rows, cols = (side - 1 for side in velocities.shape[:2])
    vertices = fold.vertices(rows, cols)
    fields = [fold.rate.vertices(rows, cols)]
    for axis in np.eye(3):
        fields += [np.broadcast_to(axis, vertices.shape), np.cross(axis, vertices)]
    free = np.stack([field.ravel() for field in fields], axis=1)
    shares, *_ = np.linalg.lstsq(free, velocities.ravel())
    return np.asarray(velocities - (free @ shares).reshape(velocities.shape))
