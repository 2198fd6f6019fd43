"""Which runs of a setting are wanted, and what is measured in them."""

import hashlib
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.settings import Setting


@dataclass(frozen=True)
class Plan:
    """Runs are numbered from 0 through the blocks. Only merging gives a plan more than one."""

    blocks: tuple[tuple[int, int], ...]  # a seed, and how many of its runs
    clusters: bool = False
    jamming: bool = False

    @classmethod
    def of(cls, seed: int, runs: int = 1, clusters: bool = False, jamming: bool = False) -> "Plan":
        return cls(((seed, runs),), clusters, jamming)

    @property
    def seeds(self) -> list[int]:
        return [seed for seed, _ in self.blocks]

    @property
    def runs(self) -> int:
        return sum(runs for _, runs in self.blocks)

    def extended_to(self, runs: int) -> "Plan":
        """The last seed gives the further runs."""
        *earlier, (seed, count) = self.blocks
        return replace(self, blocks=(*earlier, (seed, count + max(runs - self.runs, 0))))

    def origins(self, numbers: Ints) -> tuple[Ints, Ints]:
        """Each run's block, and its number among the runs of that block's seed."""
        starts = np.cumsum([0, *(runs for _, runs in self.blocks[:-1])])
        blocks = np.searchsorted(starts, numbers, side="right") - 1
        return blocks, numbers - starts[blocks]

    def run_seeds(self, setting: Setting, numbers: Ints) -> Ints:
        blocks, own_numbers = self.origins(numbers)
        first_seeds = np.array([_first_seed(setting, seed) for seed in self.seeds], np.int64)
        return first_seeds[blocks] + own_numbers


@lru_cache(maxsize=64)
def _fingerprint(sheet: Sheet) -> str:
    return hashlib.sha256(sheet.seed_corners.astype("<i8").tobytes()).hexdigest()


def _first_seed(setting: Setting, seed: int) -> int:
    """A run's seed depends on nothing else in the sweep. Variants share theirs, to compare better."""
    name = f"{seed} {setting.method} {_fingerprint(setting.sheet)} {setting.canonical.rule} {setting.k}"
    digest = hashlib.sha256(name.encode()).digest()
    return int.from_bytes(digest[:8], "big") >> 3  # leaves room in an int64 to add the numbers
