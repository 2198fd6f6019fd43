"""The plan of a series: which runs are wanted, how they are seeded, and what is measured in them."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.settings import Setting


@dataclass(frozen=True)
class RunPlan:
    """A `RunPlan` says how many runs of one parameter combination are wanted, and how they are seeded.

    `blocks` holds pairs (a sweep's seed, number of runs), and runs are numbered from 0 through all of them.
    Only merging results gives more than one pair. `clusters` and `jamming` say whether the runs also measure
    rigid clusters, and the step at which contact leaves no motion.
    """

    blocks: tuple[tuple[int, int], ...]  # (seed, number of runs)
    clusters: bool = False  # whether rigid clusters are measured
    jamming: bool = False  # whether the step at which each run jams is found

    @classmethod
    def for_seed(cls, seed: int, runs: int = 1, clusters: bool = False, jamming: bool = False) -> "RunPlan":
        """Return a plan of `runs` runs under a single seed.

        `clusters` and `jamming` say whether to measure rigid clusters, and the step at which a run jams.
        """
        return cls(((seed, runs),), clusters, jamming)

    @property
    def seeds(self) -> list[int]:
        """The seeds of the sweeps that the runs come from, in order. There are several only after a merge."""
        return [seed for seed, _ in self.blocks]

    @property
    def runs(self) -> int:
        """The number of runs that are wanted, summed over all the seeds."""
        return sum(runs for _, runs in self.blocks)

    def extended_to(self, runs: int) -> "RunPlan":
        """Return a plan of at least `runs` runs in all. Any further runs come under the last seed."""
        *earlier, (seed, count) = self.blocks
        return replace(self, blocks=(*earlier, (seed, count + max(runs - self.runs, 0))))

    def locate_runs(self, numbers: Ints) -> tuple[Ints, Ints]:
        """Return, for each run number, the index of its seed in `seeds`, and its number under that seed.

        Both kinds of run number count from 0; those given run on through all the seeds.
        """
        starts = np.cumsum([0, *(runs for _, runs in self.blocks[:-1])])
        blocks = np.searchsorted(starts, numbers, side="right") - 1
        return blocks, numbers - starts[blocks]

    def run_seeds(self, setting: Setting, numbers: Ints) -> Ints:
        """Return the random seed of each run in `numbers`, from the sweep's seed and the parameters."""
        blocks, numbers_in_block = self.locate_runs(numbers)
        first_seeds = np.array([_first_seed(setting, seed) for seed in self.seeds], np.int64)
        return first_seeds[blocks] + numbers_in_block


@cached_on_instance
def _sheet_hash(sheet: Sheet) -> str:
    """Return a SHA-256 hash of the sheet's corners, which stands for the sheet in a run's seed."""
    return hashlib.sha256(sheet.seed_corners.astype("<i8").tobytes()).hexdigest()


def _first_seed(setting: Setting, seed: int) -> int:
    """Return the random seed of run 0, hashed from the sweep's `seed` and the method, sheet, rule and k.

    Run n adds n to it. So a run's seed does not depend on what else is in the sweep. Runs that differ only in
    how rigidity spreads, in drawing with replacement or in starting moves share their seeds, which makes them
    easier to compare.
    """
    name = f"{seed} {setting.method} {_sheet_hash(setting.sheet)} {setting.canonical.rule} {setting.k}"
    digest = hashlib.sha256(name.encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 3  # so that adding a run's number cannot overflow an int64
