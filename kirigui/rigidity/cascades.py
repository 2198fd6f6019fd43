"""How cells came to be rigid: in which wave, and because of which others."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Ints, mask_of
from kirigui.model.choices import Method, Propagation
from kirigui.model.design import Design, cells_of
from kirigui.model.wording import counted
from kirigui.rigidity import engines
from kirigui.rigidity.analysis import CellAnalysis
from kirigui.rigidity.kernels.cascade import CascadeEngine, trace_waves

NEVER = 2**30


@dataclass(frozen=True, eq=False)
class Cascade:
    waves: Ints  # by cell: 0 if fixed or rigid beforehand, ABSENT if floppy
    causes: Ints  # [cell, 3]: the cells that forced it by the local rule, or ABSENT

    @property
    def wave_count(self) -> int:
        return int(self.waves.max(initial=0))


@dataclass(frozen=True, eq=False)
class Explanation:
    cell: int
    fixed: Ints  # the fixed cells behind it
    implied: Ints  # the steps between them and it
    arrows: Ints  # [(from, to)]
    ribbons: Ints  # the ribbons or grid lines on the path, for the exact rule
    sentence: str


def rigid_mask(design: Design) -> Flags:
    return mask_of(engines.rigid_cells(engines.fixed_engine(design)), len(cells_of(design.sheet)))


def trace_cascade(design: Design, earlier: int = 0) -> Cascade:
    """The waves that follow from the design's moves, once the first `earlier` have had their effect.

    Under exact propagation, what the local rule misses comes in one last wave without causes.
    """
    state = engines.cascade_engine(design.sheet, design.method)
    engines.play(state, design.moves[:earlier])
    item_waves = np.full(len(state.status), NEVER)
    item_waves[state.trail[: state.count.tail]] = -1
    trace_waves(state, np.array(design.moves[earlier:]), item_waves)
    read = _read_cells if design.method is Method.ANGLE else _read_vertices
    waves, causes = read(design, state, item_waves)
    if design.propagation is Propagation.EXACT:
        waves[rigid_mask(design) & (waves >= NEVER)] = NEVER - 1
        waves[rigid_mask(design.with_moves(design.moves[:earlier]))] = 0
    waves[design.moves] = 0
    causes[(waves == 0) | (waves >= NEVER - 1)] = ABSENT
    renumbered = np.unique(np.append(waves, 0), return_inverse=True)[1][:-1]
    return Cascade(np.where(waves < NEVER, renumbered, ABSENT), causes)


def _found_by(state: CascadeEngine) -> Ints:
    quartets = np.full(len(state.status), ABSENT)
    quartets[state.trail[: state.count.tail]] = state.found_by[: state.count.tail]
    return quartets


def _read_cells(design: Design, state: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
    quartets = _found_by(state)
    implied = np.flatnonzero(quartets != ABSENT)
    around = state.quartet_items[quartets[implied]]
    causes = np.full((len(quartets), 3), ABSENT)
    causes[implied] = around[around != implied[:, None]].reshape(-1, 3)
    return item_waves.clip(min=0), causes


def _read_vertices(design: Design, state: CascadeEngine, item_waves: Ints) -> tuple[Ints, Ints]:
    """A cell follows one wave after its third vertex, and is caused by the cells that gave the three."""
    givers = _found_by(state)
    for corner in range(4):
        vertices = state.move_items[design.moves, corner]
        by_a_move = givers[vertices] == ABSENT
        givers[vertices[by_a_move]] = design.moves[by_a_move]
    earliest = np.argsort(item_waves[state.quartet_items], axis=1, kind="stable")[:, :3]
    vertices = np.take_along_axis(state.quartet_items, earliest, axis=1)
    return item_waves[vertices[:, 2]] + 1, givers[vertices]


def explain(analysis: CellAnalysis, cell: int) -> Explanation:
    """Why a cell is rigid, or that it is not."""
    design = analysis.design
    nothing = np.zeros(0, int)
    noun = "tile" if cell < design.sheet.tile_count else "hole"
    cascade = trace_cascade(design)
    if cascade.causes[cell, 0] != ABSENT:
        return _by_local_rule(design, cascade, cell, noun)
    if cascade.waves[cell] == 0:
        sentence = f"This {noun} is rigid because it is fixed."
    elif analysis.is_determined[cell]:
        return _by_ribbons(design, cell, noun)
    else:
        sentence = f"This {noun} is floppy: nothing that is fixed so far forces it."
    return Explanation(cell, nothing, nothing, nothing.reshape(0, 2), nothing, sentence)


def _by_local_rule(design: Design, cascade: Cascade, cell: int, noun: str) -> Explanation:
    is_behind = mask_of(np.array([cell]), len(cascade.waves))
    front = np.array([cell])
    while len(front):
        causes = np.unique(cascade.causes[front])
        front = causes[(causes != ABSENT) & ~is_behind[causes]]
        is_behind[front] = True
    fixed, implied = (np.flatnonzero(is_behind & test) for test in (cascade.waves == 0, cascade.waves > 0))
    arrows = np.unique(np.column_stack([cascade.causes[implied].ravel(), np.repeat(implied, 3)]), axis=0)
    behind = counted(len(fixed), design.method.move_noun)
    reason = (
        "the three other cells at one of its corners are rigid"
        if design.method is Method.ANGLE
        else "three of its corners belong to rigid cells"
    )
    sentence = (
        f"This {noun} is rigid because {reason}, which goes back through "
        f"{counted(int(cascade.waves[cell]), 'wave')} to {behind} (outlined)."
    )
    return Explanation(cell, fixed, implied, arrows, np.zeros(0, int), sentence)


def _by_ribbons(design: Design, cell: int, noun: str) -> Explanation:
    import networkx

    nodes = engines.cell_nodes(design.sheet, design.method)
    # Cells are numbered below zero, to keep them apart from the ribbons.
    graph = networkx.Graph((~move, node) for move in design.moves.tolist() for node in nodes[move].tolist())
    first, *others = nodes[cell].tolist()
    paths = [networkx.shortest_path(graph, first, other) for other in others]
    chains = [[cell, *(~step for step in path[1::2]), cell] for path in paths]
    arrows = np.unique([step for chain in chains for step in pairwise(chain)], axis=0)
    fixed = np.setdiff1d(arrows, [cell])
    strips = "two ribbons" if design.method is Method.ANGLE else "four grid lines"
    sentence = (
        f"The local rule cannot reach this {noun}, but geometry determines it: "
        f"a path through {counted(len(fixed), design.method.move_noun)} joins its {strips}."
    )
    on_path = np.unique([node for path in paths for node in path[::2]])
    return Explanation(cell, fixed, np.zeros(0, int), arrows, on_path, sentence)
