"""The main loop of a sweep, which makes the runs that its results still lack."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

from kirigui.model.errors import InputError
from kirigui.percolation.custom_rules import AnyRule, CustomRule, why_rule_cannot_run
from kirigui.percolation.execution.batches import Batch, missing_batches, run_cost
from kirigui.percolation.execution.pools import BatchPool, dask_pool, thread_pool
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import Results, Series
from kirigui.percolation.settings import Setting

UPDATE_SECONDS = 0.2  # between reports of progress
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.2  # for interrupted batches to hand in their finished runs
NO_WORKER_SECONDS = 60  # how long a Dask scheduler may have no workers before the sweep stops
BATCHES_PER_THREAD = 3  # submitted at a time, so that no thread waits for work

# A canonical setting and a plan. Series that have the same key have the same runs.
WorkKey: TypeAlias = tuple[Setting, RunPlan]


@dataclass(frozen=True)
class SweepProgress:
    """`SweepProgress` tells how far a sweep has got, for progress bars, live plots and checkpoints.

    It has the `results` so far, the `share` of the work that is done (0 to 1), and the `seconds_left` if
    known.
    """

    results: Results
    share: float  # the part that is done of the work that was left at the start
    seconds_left: float | None  # None until the pace is known


def make_missing_runs(
    results: Results,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_update: Callable[[SweepProgress], None] = lambda update: None,
    cancel: threading.Event | None = None,
) -> Results:
    """Make the runs that the results still lack, and return the results with those runs added.

    The runs are made on the Dask scheduler at the address `scheduler`, or else on `jobs` threads: by default
    one for each core, or just one for a custom rule. Setting `cancel` returns early with the runs finished so
    far. `on_update` is called several times a second on the calling thread. Its last call holds every
    finished run, even if an error follows.
    """
    check_can_finish(results)
    collector = _Collector(results)
    if jobs is None and any(isinstance(rule, CustomRule) for rule in _unfinished_rules(results)):
        jobs = 1  # a Python function holds the interpreter's lock, and may not be thread-safe
    cancel = cancel or threading.Event()
    with dask_pool(scheduler, cancel) if scheduler else thread_pool(jobs) as pool:
        try:
            _run_batches(pool, collector, on_update, cancel)
        finally:
            on_update(collector.update())
    return collector.results


def _unfinished(all_series: Iterable[Series]) -> list[Series]:
    """Return those `Series` (sets of runs with the same parameters) that still lack some planned runs."""
    return [series for series in all_series if series.missing_runs]


def _unfinished_rules(results: Results) -> list[AnyRule]:
    """Return the rule for picking moves of each parameter combination that still lacks runs."""
    return [series.setting.canonical.rule for series in _unfinished(results.series)]


def check_can_finish(results: Results) -> None:
    """Raise InputError if a missing run needs a user's rule function that is known only by name.

    That is so after loading a results file, which keeps no code.
    """
    for rule in _unfinished_rules(results):
        if reason := why_rule_cannot_run(rule):
            raise InputError(f"{reason}; run it in a new sweep, and merge the two")


def _work_key(part: Series | Batch) -> WorkKey:
    """Return a key (parameters, plan of seeds) that is equal for sets of runs that come out identical.

    With one candidate per step, for example, the rule makes no difference.
    """
    return part.setting.canonical, part.plan


class _Collector:
    """A `_Collector` hands out a sweep's missing runs, gathers them, and estimates the time left.

    Parameter combinations that give identical runs share them, so that they are made only once.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        self._distinct = {
            _work_key(series): replace(series, setting=series.setting.canonical)
            for series in sorted(results.series, key=len)  # so that the one with the most runs stays
        }
        self._arrived: dict[WorkKey, list[Series]] = defaultdict(list)
        self._cost = sum(run_cost(*work) * series.missing_runs for work, series in self._distinct.items())
        self._done = 0.0
        self._clock_start: float | None = None  # when the first batch arrived, so after compiling
        self._done_before_clock = 0.0

    def batches(self) -> Iterator[Batch]:
        """Yield batches of the missing runs, taking the parameter combinations in turn.

        That way all the curves of a live plot fill in together.
        """
        queues = {
            _work_key(series): missing_batches(series) for series in _unfinished(self._distinct.values())
        }
        while queues:
            for work in list(queues):
                if batch := next(queues[work], None):
                    yield batch
                else:
                    del queues[work]

    def add(self, batch: Batch, part: Series) -> None:
        """Record `part`, the runs that `batch` returned. They enter `results` at the next `update`."""
        self._arrived[_work_key(batch)].append(part)
        self._done += len(part) * run_cost(batch.setting, batch.plan)
        if self._clock_start is None:
            self._clock_start = time.monotonic()
            self._done_before_clock = self._done

    def update(self) -> SweepProgress:
        """Add the runs that have arrived to `results`, and return that with the share done and time left."""
        for work, parts in self._arrived.items():
            self._distinct[work] = self._distinct[work].with_runs_of(parts)
        self._arrived.clear()
        self.results = replace(self.results, series=tuple(map(self._with_gathered_runs, self.results.series)))
        share = min(self._done / self._cost, 1) if self._cost else 1
        return SweepProgress(self.results, share, self._seconds_left())

    def _seconds_left(self) -> float | None:
        """Return the seconds left at the pace since the first runs arrived, or None if that is unknown."""
        timed_cost = self._done - self._done_before_clock
        if self._clock_start is None or timed_cost <= 0:
            return None
        pace = (time.monotonic() - self._clock_start) / timed_cost
        return max(self._cost - self._done, 0) * pace

    def _with_gathered_runs(self, series: Series) -> Series:
        """Return `series` brought up to date with the runs gathered for its own or equivalent parameters."""
        latest = self._distinct[_work_key(series)]
        return series if len(latest) == len(series) else replace(latest, setting=series.setting)


def _run_batches(
    pool: BatchPool,
    collector: _Collector,
    on_update: Callable[[SweepProgress], None],
    cancel: threading.Event,
) -> None:
    """Feed the pool with the collector's batches of runs, until all are done or `cancel` is set.

    The finished runs go back to the collector, and `on_update` is called several times a second. Raises
    InputError if the pool has no workers for NO_WORKER_SECONDS.
    """
    batches = collector.batches()
    running: dict[Future[Series], Batch] = {}
    capacity = pool.capacity()
    updated = time.monotonic()
    had_workers = updated
    while not cancel.is_set():
        free_slots = BATCHES_PER_THREAD * max(capacity, 1) - len(running)
        for batch in islice(batches, max(free_slots, 0)):
            running[pool.submit(batch)] = batch
        if not running:
            return
        for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
            collector.add(running.pop(future), future.result())
        if (now := time.monotonic()) - updated > UPDATE_SECONDS:
            on_update(collector.update())
            capacity = pool.capacity()
            updated = time.monotonic()
            if capacity:
                had_workers = now
            if now - had_workers > NO_WORKER_SECONDS:
                raise InputError(
                    f"the scheduler has had no workers for {NO_WORKER_SECONDS} seconds; "
                    "if they died, check that they have kirigui"
                )
    pool.interrupt()
    for future in wait(running, GRACE_SECONDS).done:
        collector.add(running[future], future.result())
