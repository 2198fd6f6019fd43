"""What a sweep keeps: a summary of every run, and the curves of the first few hundred.

Any run can be made again from the seed, so nothing else needs storing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.display import NotebookDisplay
from kirigui.model.version import VERSION
from kirigui.model.wording import pluralize
from kirigui.percolation.plans import Plan
from kirigui.percolation.settings import Setting, Sweep, check_totals, settings_of
from kirigui.rigidity.core.kernels import clusters as kernel
from kirigui.rigidity.core.kernels.clusters import Tallies

SAMPLE_INTERVALS = 200  # a multiple of the 20 that the JSON output has
CLUSTER_INTERVALS = 1000  # a multiple of that, fine enough for the jump of a large sheet
MOST_IGNORED = 20
KEPT_CURVES = 500
CLUSTER_TOTALS = 2 * (CLUSTER_INTERVALS + 1) + kernel.SIZE_BINS


def sample_steps(move_count: int, intervals: int = SAMPLE_INTERVALS) -> Ints:
    return np.arange(intervals + 1) * move_count // intervals


@dataclass(frozen=True, eq=False)
class ClusterRuns:
    """The clusters of a series' runs."""

    setting: Setting
    by_run: Ints  # as in `Tallies`
    totals: Ints  # its three sums, one after another

    @classmethod
    def blank(cls, setting: Setting, run_count: int) -> "ClusterRuns":
        by_run = np.zeros((run_count, kernel.RUN_COLUMNS), np.int64)
        return cls(setting, by_run, np.zeros(CLUSTER_TOTALS, np.int64))

    @cached_property
    def tallies(self) -> Tallies:
        """Views of the same memory."""
        steps = sample_steps(self.setting.move_count, CLUSTER_INTERVALS)
        return Tallies(steps, self.by_run, *np.split(self.totals, [len(steps), 2 * len(steps)]))

    @property
    def jumps(self) -> Floats:
        """Each run's largest, as a share of the tiles or cells."""
        return self.by_run[:, kernel.JUMP] / self.setting.member_count

    @property
    def jump_at(self) -> Ints:
        return self.by_run[:, kernel.JUMP_AT]

    @property
    def peaks(self) -> Floats:
        """Each run's highest susceptibility."""
        return self.by_run[:, kernel.PEAK] / kernel.PARTS

    @property
    def peak_at(self) -> Ints:
        return self.by_run[:, kernel.PEAK_AT]

    @property
    def sample_r(self) -> Floats:
        return self.tallies.sample_steps / self.setting.move_count

    @property
    def largest(self) -> Floats:
        """The mean of S, by sample."""
        return self.tallies.largest / (len(self.by_run) * self.setting.member_count)

    @property
    def susceptibility(self) -> Floats:
        return self.tallies.susceptibility / (len(self.by_run) * kernel.PARTS)

    @property
    def size_counts(self) -> Floats:
        """The mean number of clusters with 1, 2 to 3, 4 to 7, … members at a run's peak, less the largest."""
        counts: Floats = np.trim_zeros(self.tallies.sizes, "b") / len(self.by_run)
        return counts


@dataclass(frozen=True, eq=False)
class Series:
    """The finished runs of one setting, in the order of their numbers."""

    setting: Setting
    plan: Plan
    numbers: Ints
    near_at: Ints  # [run, m]: the first step at which it was at most m short of rigid
    totals: Ints  # by sample step: the progress, summed over the runs
    curves: Ints  # [run, sample step]: the progress, for the runs numbered below KEPT_CURVES
    clusters: ClusterRuns | None  # these two are there if the plan asks for them
    jammed_at: Ints | None

    @classmethod
    def empty(cls, setting: Setting, plan: Plan) -> "Series":
        return cls(
            setting,
            plan,
            numbers=np.zeros(0, np.int32),
            near_at=np.zeros((0, MOST_IGNORED + 1), np.int32),
            totals=np.zeros(SAMPLE_INTERVALS + 1, np.int64),
            curves=np.zeros((0, SAMPLE_INTERVALS + 1), np.int32),
            clusters=ClusterRuns.blank(setting, 0) if plan.clusters else None,
            jammed_at=np.zeros(0, np.int32) if plan.jamming else None,
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        return f"<Series: {self.setting.label}, {pluralize(len(self), 'run')}>"

    @property
    def rigid_at(self) -> Ints:
        return self.near_at[:, 0]

    @cached_property
    def sample_r(self) -> Floats:
        return sample_steps(self.setting.move_count) / self.setting.move_count

    @cached_property
    def mean(self) -> Floats:
        return self.normalised(self.totals / len(self))

    def normalised(self, progress: Ints | Floats) -> Floats:
        measure: Floats = self.setting.definition.normalised(progress, self.setting.goal)
        return measure

    def joined(self, others: Sequence["Series"]) -> "Series":
        """With other runs, in which the same was measured."""
        if not others:
            return self
        parts = [self, *others]
        numbers = np.concatenate([part.numbers for part in parts])
        order = np.argsort(numbers, kind="stable")
        curve_order = np.argsort(numbers[numbers < KEPT_CURVES])

        def in_order(arrays: list[Ints]) -> Ints:
            return np.concatenate(arrays)[order]

        clusters = None
        if measured := [part.clusters for part in parts if part.clusters]:
            totals = np.sum([each.totals for each in measured], axis=0)
            clusters = ClusterRuns(self.setting, in_order([each.by_run for each in measured]), totals)
        jammed = [part.jammed_at for part in parts if part.jammed_at is not None]
        return replace(
            self,
            numbers=numbers[order],
            near_at=in_order([part.near_at for part in parts]),
            totals=np.sum([part.totals for part in parts], axis=0),
            curves=np.vstack([part.curves for part in parts])[curve_order],
            clusters=clusters,
            jammed_at=in_order(jammed) if jammed else None,
        )


@dataclass(frozen=True, eq=False)
class Results(NotebookDisplay):
    """A sweep, finished or not."""

    series: tuple[Series, ...]
    version: str = VERSION  # of the program that made them

    @classmethod
    def planned(cls, sweep: Sweep) -> "Results":
        settings = settings_of(sweep)
        plan = Plan.of(int(sweep.seed), int(sweep.runs), bool(sweep.clusters))
        plans = (replace(plan, jamming=bool(sweep.jamming) and each.can_jam) for each in settings)
        return cls(tuple(map(Series.empty, settings, plans)))

    def __repr__(self) -> str:
        state = "" if self.is_complete else ", unfinished"
        settings = pluralize(len(self.series), "setting")
        return f"<Results: {settings}, {pluralize(self.finished_runs, 'run')}{state}>"

    @property
    def seed(self) -> int:
        """The first, if several were merged."""
        return self.series[0].plan.seeds[0]

    @property
    def runs(self) -> int:
        """The most that any series asks for."""
        return max(series.plan.runs for series in self.series)

    @property
    def finished_runs(self) -> int:
        return sum(map(len, self.series))

    @property
    def is_complete(self) -> bool:
        return all(len(series) == series.plan.runs for series in self.series)

    def extended_to(self, runs: int) -> "Results":
        """Ask for more runs of each setting. The finished ones stay as they are."""
        check_totals(len(self.series), runs, 1)
        extended = (replace(series, plan=series.plan.extended_to(runs)) for series in self.series)
        return replace(self, series=tuple(extended))
