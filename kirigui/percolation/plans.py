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
    """A `RunPlan` says how many runs of one setting are wanted under each seed, and what to measure in them.

    A *block* is a sweep's seed with its number of runs. Runs are numbered from 0 through all the blocks. Only
    merging results gives a plan more than one block.
    """

    blocks: tuple[tuple[int, int], ...]  # (seed, number of runs)
    clusters: bool = False  # whether rigid clusters are measured
    jamming: bool = False  # whether the step at which each run jams is found

    @classmethod
    def for_seed(cls, seed: int, runs: int = 1, clusters: bool = False, jamming: bool = False) -> "RunPlan":
        """Return a plan of `runs` runs under a single seed."""
        return cls(((seed, runs),), clusters, jamming)

    @property
    def seeds(self) -> list[int]:
        """The seed of each block, in order."""
        return [seed for seed, _ in self.blocks]

    @property
    def runs(self) -> int:
        """The number of runs that are wanted, over all blocks."""
        return sum(runs for _, runs in self.blocks)

    def extended_to(self, runs: int) -> "RunPlan":
        """Return a plan of at least `runs` runs in all. Any further runs are added to the last block."""
        *earlier, (seed, count) = self.blocks
        return replace(self, blocks=(*earlier, (seed, count + max(runs - self.runs, 0))))

    def locate_runs(self, numbers: Ints) -> tuple[Ints, Ints]:
        """Return, for each run number, the index of its block and the run's number within that block."""
        starts = np.cumsum([0, *(runs for _, runs in self.blocks[:-1])])
        blocks = np.searchsorted(starts, numbers, side="right") - 1
        return blocks, numbers - starts[blocks]

    def run_seeds(self, setting: Setting, numbers: Ints) -> Ints:
        """Return the random seed of each of the numbered runs of the setting."""
        blocks, numbers_in_block = self.locate_runs(numbers)
        first_seeds = np.array([_first_seed(setting, seed) for seed in self.seeds], np.int64)
        return first_seeds[blocks] + numbers_in_block


@cached_on_instance
def _sheet_hash(sheet: Sheet) -> str:
    """Return a SHA-256 hash of the sheet's corners, which stands for the sheet in a run's seed."""
    return hashlib.sha256(sheet.seed_corners.astype("<i8").tobytes()).hexdigest()


def _first_seed(setting: Setting, seed: int) -> int:
    """Return the random seed of run 0 of the setting under a sweep's seed. Run n adds n to it.

    A run's seed depends on no other setting in the sweep. Settings that differ only in propagation,
    replacement or starting moves share their seeds, which makes them easier to compare.
    """
    name = f"{seed} {setting.method} {_sheet_hash(setting.sheet)} {setting.canonical.rule} {setting.k}"
    digest = hashlib.sha256(name.encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 3  # so that adding a run's number cannot overflow an int64
