"""The bending modes of a folded Miura-ori: the flexes that bend its quads.

docs/reference/origami.md derives them.
"""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.model.arrays import AnyPose, Bools, Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import why_no_creases
from kirigui.model.methods.miura import Fold
from kirigui.model.methods.origami import inner_quads, quad_neighbours
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.origami.engine import flat_quads, raises_rank

REGULARISATION = 1e-12  # how far the equations may be violated, for a largest rate of 1
INVERSE_ITERATIONS = 4
MAX_EDGE_ROTATION = 0.45  # in radians, when a mode is shown
MAX_DISPLACEMENT_SHARE = 0.07  # of the sheet's longer side, when a mode is shown


@dataclass(frozen=True, eq=False)
class BendingMode:
    """One independent first-order motion of a folded Miura-ori that bends its quads (faces).

    It holds each quad's bending rate, and the vertices' positions and velocities, scaled for display.
    """

    number: int  # which mode this is, from 0
    count: int  # how many independent modes the design has
    rates: Floats  # by quad: how fast it bends; the largest is ±1
    rest: Floats  # [row, column, xyz]: the vertices at rest
    velocities: Floats  # [row, column, xyz]: the vertices' velocities

    def pose(self, cycles: float) -> AnyPose:
        """Return the vertices, as [row, column, xyz], after this many cycles of oscillation."""
        return self.rest + math.sin(2 * math.pi * cycles) * self.velocities


def why_no_bending(design: Design, analysis: Analysis | None) -> str | None:
    """Return why the design has no origami bending mode to animate, as a phrase for the user, or None.

    `analysis` is the design's latest rigidity analysis. Without one, some quad is assumed able to bend.
    """
    if reason := why_no_creases(design) or why_too_large(design.sheet):
        return reason
    is_flat = analysis and analysis.progress == analysis.goal
    return "no quad can bend: only the folding is left" if is_flat else None


def find_bending_mode(
    design: Design, opening: float, number: int, report: ProgressCallback = ignore_progress
) -> BendingMode | None:
    """Return bending mode `number` of an origami design, or None if no quad (face) can bend.

    `opening` runs from 0 (most folded) to 1 (flattest), and `number` is taken modulo the count of modes. The
    basis comes from a set of *driving quads*, one for each mode, that would stop all bending if they were
    kept flat. Each mode bends just one of them.
    """
    driving_quads = _driving_quads(design, report)
    if not len(driving_quads):
        return None
    number %= len(driving_quads)
    can_bend = ~flat_quads(design.adding(np.delete(driving_quads, number)))
    size = design.sheet.size
    fold = Fold.opened(opening)
    report(0)
    rates = _bending_rates(design.sheet, fold, can_bend, driving_quads[number])
    rest = fold.vertices(*size)
    velocities = _remove_trivial_motions(_vertex_velocities(rest, rates.reshape(size)), fold)
    furthest = np.linalg.norm(velocities, axis=-1).max()
    fastest_turn = max(np.linalg.norm(np.diff(velocities, axis=axis), axis=-1).max() for axis in (0, 1))
    scale = min(MAX_EDGE_ROTATION / fastest_turn, MAX_DISPLACEMENT_SHARE * max(*size, 4) / furthest)
    return BendingMode(number, len(driving_quads), rates, rest, scale * velocities)


def _driving_quads(design: Design, report: ProgressCallback) -> Ints:
    """Return one quad (face) for each origami bending mode, such that keeping them flat stops all bending.

    Modes decay away from the rim, so quads on the rim tell them apart best and are preferred. Corner quads
    only flap, and come last.
    """
    side_counts = (quad_neighbours(design.sheet) >= 0).sum(axis=1)
    shuffled = np.random.default_rng(0).random(design.move_count)
    order = np.lexsort((shuffled, side_counts != 3, side_counts < 3))
    return order[raises_rank(design, order, report)]


def _bending_rates(sheet: Sheet, fold: Fold, can_bend: Bools, driving_quad: int) -> Floats:
    """Return each Miura-ori quad's bending rate, scaled to at most ±1, when only `can_bend` quads may bend.

    The mask must leave exactly one mode, which bends `driving_quad`. The mode is the null vector of the
    compatibility equations E, one for each inner quad. It is found by inverse iteration from the driving
    quad, because solving row by row would amplify rounding errors.
    """
    from scipy import sparse
    from scipy.sparse.linalg import splu

    inner = inner_quads(sheet)
    sideways = np.where(inner % sheet.size[1] % 2, -fold.coupling, fold.coupling)
    ones = np.ones(len(inner))
    entries = np.column_stack([ones, -ones, sideways, -sideways]).ravel()
    starts = np.arange(0, len(entries) + 1, 4)
    all_equations = sparse.csr_array(
        (entries, quad_neighbours(sheet)[inner].ravel(), starts), (len(inner), len(can_bend))
    )
    bendable = np.flatnonzero(can_bend)
    equations = all_equations[:, bendable]
    # Solving this applies the inverse of EᵀE + REGULARISATION², without squaring E's condition.
    shift = REGULARISATION * sparse.diags_array(np.append(ones, -np.ones(len(bendable))))
    factors = splu((sparse.block_array([[None, equations], [equations.T, None]]) + shift).tocsc())
    found = (bendable == driving_quad).astype(float)
    for _ in range(INVERSE_ITERATIONS):
        found = factors.solve(np.append(0 * ones, found))[len(inner) :]
        found /= found[np.argmax(np.abs(found))]
    rates = np.zeros(len(can_bend))
    rates[bendable] = found
    return rates


def _vertex_velocities(vertices: Floats, rates: Floats) -> Floats:
    """Return the velocities of a Miura-ori's vertices when its quads bend at `rates`, given as [row, column].

    `vertices` and the result are [row, column, xyz]. Each quad lifts its last corner off its plane at its
    rate. The edges on the sheet's boundary then rotate so that no quad shears.
    """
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
        same_parity = shears[row::2, col::2]
        by_column[col::2, row] = same_parity.mean(axis=0)
        by_row[row::2, col] = same_parity.mean(axis=1) - same_parity.mean()
    velocities[:, 1:] += _edge_rotations(along, down[:2], by_column).cumsum(axis=0)
    velocities[1:] += _edge_rotations(down, along[:2], by_row).cumsum(axis=0)[:, None]
    return velocities


def _edge_rotations(edges: Floats, crossing: Floats, shears: Floats) -> Floats:
    """Return the change of each edge vector, as [edge, xyz], that keeps its length and cancels its shears.

    `shears` is [edge, crossing edge]: the rate of change of the edge's dot product with each of the one or
    two vectors in `crossing`.
    """
    count = len(crossing)
    directions = np.concatenate([edges[:, None], np.broadcast_to(crossing, (len(edges), count, 3))], axis=1)
    wanted = np.column_stack([np.zeros(len(edges)), -shears[:, :count]])
    turns: Floats = (np.linalg.pinv(directions) @ wanted[..., None])[..., 0]
    return turns


def _remove_trivial_motions(velocities: Floats, fold: Fold) -> Floats:
    """Return vertex velocities, [row, column, xyz], less their translation, rotation and Miura folding.

    Those motions bend no quad, and are removed by least squares.
    """
    rows, cols = (side - 1 for side in velocities.shape[:2])
    vertices = fold.vertices(rows, cols)
    fields = [fold.rate.vertices(rows, cols)]
    for axis in np.eye(3):
        fields += [np.broadcast_to(axis, vertices.shape), np.cross(axis, vertices)]
    trivial = np.stack([field.ravel() for field in fields], axis=1)
    coefficients, *_ = np.linalg.lstsq(trivial, velocities.ravel())
    return np.asarray(velocities - (trivial @ coefficients).reshape(velocities.shape))
