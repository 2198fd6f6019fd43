"""The results of a sweep: a summary of every run, and the progress curves of the first few hundred.

Any run can be made again from its seed, so the moves themselves are not stored.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.display import NotebookDisplay
from kirigui.model.version import VERSION
from kirigui.model.wording import pluralize
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.settings import Setting
from kirigui.percolation.sweeps import Sweep, check_sweep_size, expand_sweep
from kirigui.rigidity.core.kernels import clusters as kernel
from kirigui.rigidity.core.kernels.clusters import ClusterStatistics

# Progress is sampled at the ends of this many intervals of r. It is a multiple of the JSON output's 20.
SAMPLE_INTERVALS = 200
# Clusters are sampled at a multiple of SAMPLE_INTERVALS, fine enough to show the jump of a large sheet.
CLUSTER_INTERVALS = 1000
MAX_IGNORED_CELLS = 20  # the most floppy cells that P′(r) can ignore
MAX_KEPT_CURVES = 500  # runs with a lower number keep their own progress curve
CLUSTER_TOTALS_LENGTH = 2 * (CLUSTER_INTERVALS + 1) + kernel.SIZE_BINS


def sample_steps(move_count: int, intervals: int = SAMPLE_INTERVALS) -> Ints:
    """Return the steps at which a run's curves are sampled: ⌊i·move_count/intervals⌋, for i = 0…intervals.

    `move_count` is the number of moves in a full run.
    """
    return np.arange(intervals + 1) * move_count // intervals


@dataclass(frozen=True, eq=False)
class ClusterMeasures:
    """`ClusterMeasures` holds statistics of the rigid clusters in the runs of one parameter combination.

    S is the share of the sheet's tiles (and holes, where those count) in the largest cluster, and a run's
    *jump* is the most that S grows in one step. The *susceptibility* χ is Σs²/Σs over the sizes s of all the
    other clusters, and a run's *peak* is its highest χ.
    """

    setting: Setting
    by_run: Ints  # [run, (jump, its step, peak, its step)], in the kernel's whole numbers
    totals: Ints  # summed over the runs, end to end: largest size by sample, χ by sample, clusters by bin

    @classmethod
    def zeros(cls, setting: Setting, run_count: int) -> "ClusterMeasures":
        """Return zeroed measures for `run_count` runs, for the kernel to fill in."""
        by_run = np.zeros((run_count, kernel.RUN_COLUMNS), np.int64)
        return cls(setting, by_run, np.zeros(CLUSTER_TOTALS_LENGTH, np.int64))

    @cached_property
    def tallies(self) -> ClusterStatistics:
        """The raw integer counts of cluster statistics, split into the arrays that the kernel writes to.

        They are views of `by_run` (a row for each run) and `totals` (sums over the runs).
        """
        steps = sample_steps(self.setting.move_count, CLUSTER_INTERVALS)
        return ClusterStatistics(steps, self.by_run, *np.split(self.totals, [len(steps), 2 * len(steps)]))

    @property
    def jumps(self) -> Floats:
        """Each run's largest growth of the largest cluster in one step, as a share of the whole sheet."""
        return self.by_run[:, kernel.JUMP] / self.setting.member_count

    @property
    def jump_at(self) -> Ints:
        """The step of each run at which the largest cluster grew the most."""
        return self.by_run[:, kernel.JUMP_AT]

    @property
    def peaks(self) -> Floats:
        """Each run's highest susceptibility: Σs²/Σs over the sizes s of all clusters but the largest."""
        return self.by_run[:, kernel.PEAK] / kernel.SUSCEPTIBILITY_SCALE

    @property
    def peak_at(self) -> Ints:
        """The step at which each run's susceptibility (mean size of all but the largest cluster) peaked."""
        return self.by_run[:, kernel.PEAK_AT]

    @property
    def sample_r(self) -> Floats:
        """The share of the possible moves that is made at each entry of `largest` and `susceptibility`."""
        return self.tallies.sample_steps / self.setting.move_count

    @property
    def largest(self) -> Floats:
        """The largest cluster's share of the sheet at 1,001 evenly spaced steps, averaged over the runs."""
        return self.tallies.largest / (len(self.by_run) * self.setting.member_count)

    @property
    def susceptibility(self) -> Floats:
        """Σs²/Σs over the sizes s of all clusters but the largest, averaged over the runs.

        It has a value for each of 1,001 evenly spaced steps.
        """
        return self.tallies.susceptibility / (len(self.by_run) * kernel.SUSCEPTIBILITY_SCALE)

    @property
    def size_counts(self) -> Floats:
        """The mean number of clusters of size 1, 2 to 3, 4 to 7, … at a run's peak susceptibility.

        The largest cluster is not counted.
        """
        counts: Floats = np.trim_zeros(self.tallies.sizes, "b") / len(self.by_run)
        return counts


@dataclass(frozen=True, eq=False)
class Series:
    """A `Series` holds the finished runs of one combination of a sweep's parameters, its `setting`.

    Its length is the number of finished runs, which may be fewer than `plan` asks for. The runs are in the
    order of their `numbers`. It keeps the step at which each turned rigid, and samples of their *progress*:
    the DOF removed, or the number of rigid tiles and holes.
    """

    setting: Setting
    plan: RunPlan
    numbers: Ints  # of the finished runs, ascending
    near_at: Ints  # [run, m]: the first step at which the progress was at most m short of the goal
    totals: Ints  # by sample step: the progress, summed over the runs
    curves: Ints  # [run, sample step]: the progress, for the runs numbered below MAX_KEPT_CURVES
    clusters: ClusterMeasures | None  # None unless the plan measures clusters
    jammed_at: Ints | None  # by run: the step at which it jammed; None unless the plan measures jamming

    @classmethod
    def empty(cls, setting: Setting, plan: RunPlan) -> "Series":
        """Return a `Series` with no finished runs yet, for these parameters and this plan of wanted runs."""
        return cls(
            setting,
            plan,
            numbers=np.zeros(0, np.int32),
            near_at=np.zeros((0, MAX_IGNORED_CELLS + 1), np.int32),
            totals=np.zeros(SAMPLE_INTERVALS + 1, np.int64),
            curves=np.zeros((0, SAMPLE_INTERVALS + 1), np.int32),
            clusters=ClusterMeasures.zeros(setting, 0) if plan.clusters else None,
            jammed_at=np.zeros(0, np.int32) if plan.jamming else None,
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        return f"<Series: {self.setting.label}, {pluralize(len(self), 'run')}>"

    @property
    def missing_runs(self) -> int:
        """The number of planned runs that have not been made yet."""
        return self.plan.runs - len(self)

    @property
    def rigid_at(self) -> Ints:
        """The step at which each run turned rigid."""
        return self.near_at[:, 0]

    @cached_property
    def sample_r(self) -> Floats:
        """The share of the possible moves that is made at each of the 201 samples of `mean` and `curves`."""
        return sample_steps(self.setting.move_count) / self.setting.move_count

    @cached_property
    def mean(self) -> Floats:
        """The measure of rigidity from 0 to 1 at 201 evenly spaced steps, averaged over the runs.

        It is the share of the tiles and holes that are rigid, or for links and origami the share of the
        removable DOF that is left.
        """
        return self.normalised(self.totals / len(self))

    def normalised(self, progress: Ints | Floats) -> Floats:
        """Scale `progress`, a count of rigid tiles and holes or of DOF removed, to the range from 0 to 1.

        The first becomes the share that is rigid, and the second the share of the removable DOF that is left.
        """
        measure: Floats = self.setting.definition.normalised(progress, self.setting.goal)
        return measure

    def with_runs_of(self, others: Sequence["Series"]) -> "Series":
        """Return a copy that also has the runs of `others`, all in the order of their numbers.

        No run number may come twice, and all must have the same parameters and measures.
        """
        if not others:
            return self
        parts = [self, *others]
        numbers = np.concatenate([part.numbers for part in parts])
        order = np.argsort(numbers, kind="stable")
        curve_order = np.argsort(numbers[numbers < MAX_KEPT_CURVES])

        def in_order(arrays: list[Ints]) -> Ints:
            """Concatenate the parts' arrays, and sort the rows by run number."""
            return np.concatenate(arrays)[order]

        clusters = None
        if measured := [part.clusters for part in parts if part.clusters]:
            totals = np.sum([each.totals for each in measured], axis=0)
            clusters = ClusterMeasures(self.setting, in_order([each.by_run for each in measured]), totals)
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
    """`Results` holds the runs of a sweep, finished or not.

    `series` has one `Series` of runs for each combination of method, sheet, rule and number of candidates.
    """

    series: tuple[Series, ...]
    version: str = VERSION  # of the program that made them

    @classmethod
    def planned(cls, sweep: Sweep) -> "Results":
        """Return results that list all the runs of the sweep as wanted, with none made yet.

        Raises InputError if the sweep is invalid or too large.
        """
        settings = expand_sweep(sweep)
        plan = RunPlan.for_seed(int(sweep.seed), int(sweep.runs), bool(sweep.clusters))
        plans = (replace(plan, jamming=bool(sweep.jamming) and each.can_jam) for each in settings)
        return cls(tuple(map(Series.empty, settings, plans)))

    def __repr__(self) -> str:
        state = "" if self.is_complete else ", unfinished"
        settings = pluralize(len(self.series), "setting")
        return f"<Results: {settings}, {pluralize(self.finished_runs, 'run')}{state}>"

    @property
    def seed(self) -> int:
        """The sweep's seed, or the first seed if several sweeps were merged."""
        return self.series[0].plan.seeds[0]

    @property
    def runs(self) -> int:
        """The number of runs wanted for each parameter combination, or the largest if they differ."""
        return max(series.plan.runs for series in self.series)

    @property
    def finished_runs(self) -> int:
        """The number of runs that have been made, over all parameter combinations."""
        return sum(map(len, self.series))

    @property
    def is_complete(self) -> bool:
        """Whether every run that the sweep asks for has been made."""
        return not any(series.missing_runs for series in self.series)

    def extended_to(self, runs: int) -> "Results":
        """Return results that ask for at least `runs` runs of each parameter combination.

        The finished runs are kept, and none is made. Raises InputError if that is too many.
        """
        check_sweep_size(len(self.series), runs, 1)
        extended = (replace(series, plan=series.plan.extended_to(runs)) for series in self.series)
        return replace(self, series=tuple(extended))
