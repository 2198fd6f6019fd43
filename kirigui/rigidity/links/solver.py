"""The connection method: rigid tiles, linked at their corners."""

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
from kirigui.rigidity.core.analysis import Analysis, Bound
from kirigui.rigidity.core.driver import play, with_enough_capacity
from kirigui.rigidity.core.kernels.engine import Engine
from kirigui.rigidity.core.kernels.trackers import ClusterTracker
from kirigui.rigidity.core.solver import DofCounter, Solver
from kirigui.rigidity.links.bounds import counted_bound, proved_bound, welded_bound, why_links_never_rigid
from kirigui.rigidity.links.engine import (
    RIGID_DOF,
    full_rank,
    link_engine,
    link_in_turn,
    linked_engine,
    sites_of,
)
from kirigui.rigidity.links.facts import LinkFacts, link_facts
from kirigui.rigidity.links.kernels.readings import read_pieces
from kirigui.rigidity.links.kernels.tracker import new_link_tracker
from kirigui.rigidity.links.search import fewest_links

MOST_TILES_TO_PROVE = 400


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LinkAnalysis(Analysis):
    """Adds which tiles move as one, and which hang together at all."""

    facts: LinkFacts
    pieces: Ints  # by tile

    @cached_property
    def gains(self) -> Ints:
        return np.where(self.design.is_made, 0, self.facts.changes)

    @cached_property
    def is_spare(self) -> Bools:
        is_spare: Bools = self.design.is_made & (self.facts.changes == 0)
        return is_spare

    @property
    def cluster_count(self) -> int:
        is_lowest = self.facts.clusters == np.arange(len(self.pieces))
        return int(is_lowest.sum())

    def _counts(self) -> dict[str, Any]:
        return {
            "pieces": label_count(self.pieces),
            "clusters": self.cluster_count,
            "redundant_links": int(self.is_spare.sum()),
            "gains": np.bincount(self.gains[~self.design.is_made], minlength=3).tolist(),
            "dof_range": list(self.facts.dof_range),
        }

    def _details(self) -> list[str]:
        pieces = pluralize(label_count(self.pieces), "piece")
        clusters = pluralize(self.cluster_count, "cluster")
        lines = [f"{pieces}, {clusters}, normalised DOF {self.normalised:.3f}"]
        spare = int(self.is_spare.sum())
        if spare > 1:
            return [f"any one of {spare:,} spare links could go", *lines]
        return ["1 spare link could go", *lines] if spare else lines

    def _caveats(self) -> list[str]:
        fewest, most = self.facts.dof_range
        if fewest == most:
            return []
        if self.design.sheet.is_exact:
            return [f"The coordinates are taken as exact. If they were rounded, the DOF may be up to {most}."]
        return [f"The coordinates are rounded: the DOF runs from {fewest} to {most} with the tolerance."]


def analyze_links(
    design: Design, report: ProgressCallback = ignore_progress, earlier: LinkFacts | None = None
) -> LinkAnalysis:
    sheet = design.sheet
    facts = link_facts(design, report, earlier)
    is_rigid = facts.dof == RIGID_DOF
    bound = welded_bound(design) if design.uncut else counted_bound(sheet)
    minimum = bound.given(design, is_rigid)
    # Only a design with nothing removable raises the question of whether the bound can be met.
    is_lean = is_rigid and facts.changes[design.moves].all()
    can_prove = sheet.is_exact and not design.uncut and sheet.tile_count <= MOST_TILES_TO_PROVE
    if is_lean and can_prove and not minimum.is_reached:
        minimum = proved_bound(sheet)
    pieces = np.arange(sheet.tile_count)
    read_pieces(sites_of(sheet), design.is_made, pieces)
    return LinkAnalysis(
        design=design,
        dof=facts.dof,
        rigid=is_rigid,
        progress=3 * sheet.tile_count - facts.dof,
        goal=full_rank(sheet),
        minimum=minimum,
        why_never_rigid=why_links_never_rigid(sheet),
        facts=facts,
        pieces=pieces,
    )


class LinkSolver(Solver):
    """Exact rank by sparse elimination, and the fewest links by matroid parity."""

    tracer = None
    largest_drop = 2

    def new_engine(self, sheet: Sheet, propagation: Propagation, capacity_factor: int) -> Engine:
        return link_engine(sheet, capacity_factor)

    def watched_engine(
        self, sheet: Sheet, propagation: Propagation, capacity_factor: int
    ) -> tuple[Engine, ClusterTracker]:
        engine = link_engine(sheet, capacity_factor, taped=True)
        return engine, new_link_tracker(sheet.tile_count, len(sheet.sites))

    def member_count(self, sheet: Sheet) -> int:
        return sheet.tile_count

    def dof_counter(self, sheet: Sheet) -> DofCounter:
        return lambda moves, rank: 3 * sheet.tile_count - rank

    def goal(self, sheet: Sheet) -> int:
        return full_rank(sheet)

    def run_cost(self, sheet: Sheet, scored: float) -> float:
        return float(sheet.tile_count**1.2)

    def analyze(self, design: Design, report: ProgressCallback) -> Analysis:
        return analyze_links(design, report)

    def reanalyze(self, design: Design, earlier: Analysis, report: ProgressCallback) -> Analysis:
        return analyze_links(design, report, cast(LinkAnalysis, earlier).facts)

    def why_never_rigid(self, sheet: Sheet) -> str | None:
        return why_links_never_rigid(sheet)

    def bound(self, sheet: Sheet, propagation: Propagation) -> Bound:
        return counted_bound(sheet)

    def dofs(self, design: Design, moves: Ints) -> Ints:
        def ranks(capacity_factor: int) -> Ints:
            engine = linked_engine(design, capacity_factor)
            before = int(engine.count.rank)
            return np.concatenate([[before], play(engine, moves)])

        return 3 * design.sheet.tile_count - with_enough_capacity(ranks)

    def search(
        self, design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
    ) -> tuple[Ints, int]:
        return fewest_links(design, allowed, rng, report)

    def prune(self, design: Design, allowed: Bools, report: ProgressCallback) -> Design:
        spare = _spare_links(design, allowed)
        at_first = len(spare)
        while len(spare):
            report(1 - len(spare) / at_first)
            if design.sheet.is_exact:
                removable = with_enough_capacity(partial(_implied_in_turn, design, spare))
            else:
                removable = spare[-1:]
            design = design.removing(removable)
            spare = _spare_links(design, allowed)
        return design


def _spare_links(design: Design, allowed: Bools) -> Ints:
    is_spare: Bools = allowed & (link_facts(design).changes == 0)
    return design.moves[is_spare[design.moves]]


def _implied_in_turn(design: Design, spare: Ints, capacity_factor: int) -> Ints:
    """Spare links that gain nothing when put back one by one. There is at least one."""
    engine = linked_engine(design.removing(spare), capacity_factor)
    return spare[~link_in_turn(engine, spare)]
