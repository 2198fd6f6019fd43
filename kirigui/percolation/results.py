"""What a sweep keeps: a summary of every run, and the curves of the first few hundred.

Any run can be made again from the seed, so nothing else needs storing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.version import VERSION
from kirigui.percolation.settings import Setting, Sweep, check_totals, settings_of

SAMPLE_INTERVALS = 200  # a multiple of the 20 that the JSON output has
MOST_IGNORED = 20
KEPT_CURVES = 500


def sample_steps(move_count: int) -> Ints:
    return np.arange(SAMPLE_INTERVALS + 1) * move_count // SAMPLE_INTERVALS


@dataclass(frozen=True, eq=False)
class Series:
    """The finished runs of one setting, in the order of their numbers."""

    setting: Setting
    numbers: Ints
    near_at: Ints  # [run, m]: the first step at which it was at most m short of rigid
    totals: Ints  # by sample step: the progress, summed over the runs
    curves: Ints  # [run, sample step]: the progress, for the runs numbered below KEPT_CURVES

    @classmethod
    def empty(cls, setting: Setting) -> "Series":
        return cls(
            setting,
            numbers=np.zeros(0, np.int32),
            near_at=np.zeros((0, MOST_IGNORED + 1), np.int32),
            totals=np.zeros(SAMPLE_INTERVALS + 1, np.int64),
            curves=np.zeros((0, SAMPLE_INTERVALS + 1), np.int32),
        )

    def __len__(self) -> int:
        return len(self.numbers)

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
        if not others:
            return self
        parts = [self, *others]
        numbers = np.concatenate([part.numbers for part in parts])
        near_at = np.vstack([part.near_at for part in parts])
        totals = np.sum([part.totals for part in parts], axis=0)
        curves = np.vstack([part.curves for part in parts])
        order = np.argsort(numbers, kind="stable")
        curve_order = np.argsort(numbers[numbers < KEPT_CURVES])
        return Series(self.setting, numbers[order], near_at[order], totals, curves[curve_order])


@dataclass(frozen=True, eq=False)
class Results:
    """A sweep, finished or not."""

    series: tuple[Series, ...]
    seed: int
    runs: int  # asked for, in each series
    version: str = VERSION  # of the program that made them

    @classmethod
    def planned(cls, sweep: Sweep) -> "Results":
        return cls(tuple(map(Series.empty, settings_of(sweep))), int(sweep.seed), int(sweep.runs))

    @property
    def finished_runs(self) -> int:
        return sum(map(len, self.series))

    @property
    def is_complete(self) -> bool:
        return self.finished_runs == self.runs * len(self.series)

    def extended_to(self, runs: int) -> "Results":
        """Ask for more runs of each setting. The finished ones stay as they are."""
        check_totals(len(self.series), runs, 1)
        return replace(self, runs=max(runs, self.runs))
