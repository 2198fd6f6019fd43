"""The solver and the analysis of the connection method."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.graphs import label_count
from kirigui.model.options.choices import Propagation
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import Analysis, LowerBound
from kirigui.rigidity.core.driver import make_moves, with_enough_capacity
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver
from kirigui.rigidity.links.bounds import counting_bound, searched_bound, welded_bound, why_links_never_rigid
from kirigui.rigidity.links.engine import (
    RIGID_DOF,
    engine_with_links,
    full_rank,
    link_engine,
    link_in_turn,
    sites_of,
)
from kirigui.rigidity.links.kernels.queries import read_pieces
from kirigui.rigidity.links.kernels.tracker import new_link_tracker
from kirigui.rigidity.links.rigidity import LinkRigidity, link_rigidity
from kirigui.rigidity.links.search import fewest_links

MOST_TILES_TO_PROVE = 400  # on a larger sheet, an analysis does not search for the true minimum


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LinkAnalysis(Analysis):
    """A `LinkAnalysis` is the `Analysis` of a design of linked tiles.

    It also tells which tiles move as one rigid cluster, and which are connected at all.
    """

    rigidity: LinkRigidity
    pieces: Ints  # by tile: the label of its connected component

    @cached_property
    def gains(self) -> Ints:
        """The DOF that adding each possible link would remove: 0, 1 or 2, and 0 if it is there already."""
        return np.where(self.design.is_made, 0, self.rigidity.dof_changes)

    @cached_property
    def is_spare(self) -> Bools:
        """A mask of the redundant links, each of which could be removed alone without raising the DOF."""
        is_spare: Bools = self.design.is_made & (self.rigidity.dof_changes == 0)
        return is_spare

    @property
    def cluster_count(self) -> int:
        """The number of rigid clusters, in which a lone tile counts as one."""
        is_lowest = self.rigidity.clusters == np.arange(len(self.pieces))
        return int(is_lowest.sum())

    def _method_summary(self) -> dict[str, Any]:
        """Return the summary's counts of connected pieces, rigid clusters and redundant links, and two lists.
        `gains` counts the absent links that would remove 0, 1 and 2 DOF. `dof_range` is the least and the
        most DOF that rounding of the coordinates allows.
        """
        return {
            "pieces": label_count(self.pieces),
            "clusters": self.cluster_count,
            "redundant_links": int(self.is_spare.sum()),
            "gains": np.bincount(self.gains[~self.design.is_made], minlength=3).tolist(),
            "dof_range": list(self.rigidity.dof_range),
        }

    def _method_details(self) -> list[str]:
        """Return lines for the user on redundant links, connected pieces, clusters and the normalised DOF."""
        pieces = pluralize(label_count(self.pieces), "piece")
        clusters = pluralize(self.cluster_count, "cluster")
        lines = [f"{pieces}, {clusters}, normalised DOF {self.normalised:.3f}"]
        spare = int(self.is_spare.sum())
        if spare > 1:
            return [f"any one of {spare:,} spare links could go", *lines]
        return ["1 spare link could go", *lines] if spare else lines

    def _method_caveats(self) -> list[str]:
        """Return a warning if the DOF depends on how precisely the coordinates are taken."""
        fewest, most = self.rigidity.dof_range
        if fewest == most:
            return []
        if self.design.sheet.is_exact:
            return [f"The coordinates are taken as exact. If they were rounded, the DOF may be up to {most}."]
        return [f"The coordinates are rounded: the DOF runs from {fewest} to {most} with the tolerance."]


def analyze_links(
    design: Design, report: ProgressCallback = ignore_progress, earlier: LinkRigidity | None = None
) -> LinkAnalysis:
    """Return the analysis of a linked design. The rigidity of an `earlier`, similar design saves time."""
    sheet = design.sheet
    rigidity = link_rigidity(design, report, earlier)
    is_rigid = rigidity.dof == RIGID_DOF
    bound = welded_bound(design) if design.uncut else counting_bound(sheet)
    minimum = bound.confirmed_by(design, is_rigid)
    # Only a design with nothing removable raises the question of whether the bound can be met.
    has_no_spare = is_rigid and rigidity.dof_changes[design.moves].all()
    can_prove = sheet.is_exact and not design.uncut and sheet.tile_count <= MOST_TILES_TO_PROVE
    if has_no_spare and can_prove and not minimum.is_reached:
        minimum = searched_bound(sheet)
    pieces = np.arange(sheet.tile_count)
    read_pieces(sites_of(sheet), design.is_made, pieces)
    return LinkAnalysis(
        design=design,
        dof=rigidity.dof,
        rigid=is_rigid,
        progress=3 * sheet.tile_count - rigidity.dof,
        goal=full_rank(sheet),
        minimum=minimum,
        why_never_rigid=why_links_never_rigid(sheet),
        rigidity=rigidity,
        pieces=pieces,
    )


class LinkSolver(Solver):
    """A `LinkSolver` analyses, completes and prunes designs whose moves link rigid tiles at their corners.

    It finds exact ranks by sparse elimination modulo a prime, and the fewest links by matroid parity.
    """

    tracer = None
    max_dof_drop = 2

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        """Return an engine that updates the rank as links are added.

        It must be reset before use. `capacity_factor` scales its storage, and `propagation` is unused.
        """
        return link_engine(sheet, capacity_factor)

    def new_tracked_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        """Return an engine that updates the rank as links are added, and a tracker of its rigid clusters.

        The engine logs its pivots and merges for the tracker. `capacity_factor` scales its storage, and
        `propagation` is unused.
        """
        engine = link_engine(sheet, capacity_factor, keeps_log=True)
        return engine, new_link_tracker(sheet.tile_count, len(sheet.sites))

    def member_count(self, sheet: Sheet) -> int:
        """Return the number of tiles, which are what the clusters of a linked design consist of."""
        return sheet.tile_count

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        """Return a function from the moves and their rank to the DOF, which is 3·tiles − rank."""
        return lambda moves, rank: 3 * sheet.tile_count - rank

    def goal(self, sheet: Sheet) -> int:
        """Return 3·tiles − 3, the rank of a rigid design."""
        return full_rank(sheet)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        """Estimate a run's relative time from the tiles alone.

        The number of candidates `scored` at each step is ignored, since scoring a link costs next to nothing.
        """
        return float(sheet.tile_count**1.2)

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        """Return the `LinkAnalysis` of the design."""
        return analyze_links(design, report)

    def reanalyze(self, design: Design, earlier: Analysis, report: ProgressCallback) -> Analysis:
        """Return the design's analysis, by rank-one updates of the earlier basis where that is quicker."""
        return analyze_links(design, report, cast(LinkAnalysis, earlier).rigidity)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        """Return the reason why even every link would not make the sheet rigid, or None if it would."""
        return why_links_never_rigid(sheet)

    def lower_bound(self, sheet: Sheet, propagation: Propagation) -> LowerBound:
        """Return the Maxwell counting bound on the links of a rigid design. `propagation` is unused."""
        return counting_bound(sheet)

    def dofs_after(self, design: Design, moves: Ints) -> Ints:
        """Return the design's DOF, followed by its DOF after each of these further links in turn."""

        def ranks(capacity_factor: int) -> Ints:
            """Return the design's rank, then that after each further link.

            `capacity_factor` scales storage.
            """
            engine = engine_with_links(design, capacity_factor)
            before = int(engine.count.rank)
            return np.concatenate([[before], make_moves(engine, moves)])

        return 3 * design.sheet.tile_count - with_enough_capacity(ranks)

    def find_completion(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        """Return few links that remove as many DOF as all `allowed` would, and a lower bound on how few."""
        return fewest_links(design, allowed, rng, report)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        """Return the design with redundant allowed links removed, round after round, until none is left."""
        spare = _spare_links(design, allowed)
        at_first = len(spare)
        while len(spare):
            report(1 - len(spare) / at_first)
            if design.sheet.is_exact:
                removable = with_enough_capacity(partial(_removable_together, design, spare))
            else:
                removable = spare[-1:]
            design = design.removing(removable)
            spare = _spare_links(design, allowed)
        return design


def _spare_links(design: Design, allowed: Bools) -> Ints:
    """Return the allowed links that could each be removed alone at no loss, in the order made."""
    is_spare: Bools = allowed & (link_rigidity(design).dof_changes == 0)
    return design.moves[is_spare[design.moves]]


def _removable_together(design: Design, spare: Ints, capacity_factor: int) -> Ints:
    """Return some of the individually redundant links `spare` that can all go together, at least one.

    They are those that add no rank when all are taken out and put back one by one. `capacity_factor` scales
    the engine's storage.
    """
    engine = engine_with_links(design.removing(spare), capacity_factor)
    return spare[~link_in_turn(engine, spare)]
