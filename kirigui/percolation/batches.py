"""The unit of a sweep's work: some runs of one setting. Threads and clusters get the same ones."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Flags, Ints, mask_of
from kirigui.model.choices import Rule
from kirigui.model.errors import InputError
from kirigui.model.sheet import Sheet
from kirigui.model.version import VERSION
from kirigui.percolation.results import KEPT_CURVES, MOST_IGNORED, Series, sample_steps
from kirigui.percolation.settings import Setting
from kirigui.rigidity import engines
from kirigui.rigidity.kernels import runs

BATCH_COST = 40_000  # some tens of milliseconds
MOST_RUNS = 2000


@dataclass(frozen=True, eq=False)
class Batch:
    """The runs of one setting, by their numbers, that a thread or a worker makes in one go."""

    setting: Setting
    seed: int
    numbers: Ints
    version: str = VERSION


def run_cost(setting: Setting) -> float:
    """Roughly in proportion to a run's time: enough to size batches and to tell the time left."""
    drawn = min(setting.k, setting.move_count)
    scored = drawn * (1 if setting.rule is Rule.LEAST else 0.1)
    return setting.solver.run_cost(setting.sheet, scored)


def missing_batches(series: Series, seed: int, run_count: int) -> Iterator[Batch]:
    missing = np.flatnonzero(~mask_of(series.numbers, run_count)).astype(np.int32)
    size = int(np.clip(BATCH_COST / run_cost(series.setting), 1, MOST_RUNS))
    for start in range(0, len(missing), size):
        yield Batch(series.setting, seed, missing[start : start + size])


@lru_cache(maxsize=64)
def _fingerprint(sheet: Sheet) -> str:
    return hashlib.sha256(sheet.seed_corners.astype("<i8").tobytes()).hexdigest()


def run_seeds(setting: Setting, seed: int, numbers: Ints) -> Ints:
    """A run's seed depends on nothing else in the sweep. Variants share theirs, to compare better."""
    name = f"{seed} {setting.method} {_fingerprint(setting.sheet)} {setting.canonical.rule} {setting.k}"
    digest = hashlib.sha256(name.encode()).digest()
    first_seed = int.from_bytes(digest[:8], "big") >> 3  # leaves room in an int64 to add the numbers
    return first_seed + numbers.astype(np.int64)


def rules_of(setting: Setting) -> runs.Rules:
    start = np.array(setting.start, np.int32)
    moves = setting.move_count
    undrawn = np.flatnonzero(~mask_of(start, moves))
    opening = np.concatenate([start, undrawn]).astype(np.int32)
    most = setting.rule is Rule.MOST
    return runs.Rules(setting.k, most, setting.replacement, setting.goal, moves, len(start), opening)


def new_summaries(setting: Setting, run_count: int) -> runs.Summaries:
    steps = sample_steps(setting.move_count)
    curves = np.zeros((run_count, len(steps)), np.int32)
    near_at = np.zeros((run_count, MOST_IGNORED + 1), np.int32)
    return runs.Summaries(steps, curves, near_at)


@lru_cache(maxsize=64)
def _with_tables(setting: Setting) -> Setting:
    """An equal setting seen before: one that came over the network has no tables yet."""
    return setting


def run_batch(batch: Batch, stop: Flags | None = None) -> Series:
    """The batch's runs, or those that were finished when stop[0] became true."""
    if batch.version != VERSION:
        raise InputError(f"a worker has kirigui {VERSION}, but this sweep was sent by {batch.version}")
    setting = _with_tables(batch.setting)
    flag = np.zeros(1, bool) if stop is None else stop
    rules = rules_of(setting)
    seeds = run_seeds(setting, batch.seed, batch.numbers)
    summaries = new_summaries(setting, len(seeds))

    def attempt(roominess: int) -> int:
        engine = setting.solver.new_engine(setting.sheet, setting.propagation, roominess)
        return runs.run_batch(engine, rules, runs.new_run(rules), seeds, summaries, flag)

    done = engines.with_enough_room(attempt)
    numbers = batch.numbers[:done]
    curves = summaries.curves[:done]
    totals = curves.sum(axis=0, dtype=np.int64)
    return Series(batch.setting, numbers, summaries.near_at[:done], totals, curves[numbers < KEPT_CURVES])
