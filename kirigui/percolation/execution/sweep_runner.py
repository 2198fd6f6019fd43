"""Makes the runs that a sweep still lacks."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeAlias

from kirigui.model.errors import InputError
from kirigui.percolation.execution.batches import Batch, missing_batches, run_cost
from kirigui.percolation.execution.pools import Pool, cluster_pool, thread_pool
from kirigui.percolation.plans import Plan
from kirigui.percolation.results import Results, Series
from kirigui.percolation.rules import AnyRule, OwnRule, why_no_function
from kirigui.percolation.settings import Setting

UPDATE_SECONDS = 0.2
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.2  # for interrupted batches to hand in their finished runs
NO_WORKER_SECONDS = 60
BATCHES_PER_THREAD = 3

Work: TypeAlias = tuple[Setting, Plan]


@dataclass(frozen=True)
class Update:
    """How far a running sweep has got, for progress bars, live plots and checkpoints."""

    results: Results
    share: float  # of the work that was left at the start
    seconds_left: float | None


def run_missing(
    results: Results,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_update: Callable[[Update], None] = lambda update: None,
    cancel: threading.Event | None = None,
) -> Results:
    """Finish the sweep, or get as far as `cancel` allows. The last update holds every finished run."""
    check_can_finish(results)
    collector = _Collector(results)
    if jobs is None and any(isinstance(rule, OwnRule) for rule in _unfinished_rules(results)):
        jobs = 1  # threads would only take turns in it, and it may not be safe for them
    cancel = cancel or threading.Event()
    with cluster_pool(scheduler, cancel) if scheduler else thread_pool(jobs) as pool:
        try:
            _feed(pool, collector, collector.batches(), on_update, cancel)
        finally:
            on_update(collector.update())
    return collector.results


def _unfinished_rules(results: Results) -> list[AnyRule]:
    return [series.setting.canonical.rule for series in results.series if len(series) < series.plan.runs]


def check_can_finish(results: Results) -> None:
    for rule in _unfinished_rules(results):
        if reason := why_no_function(rule):
            raise InputError(f"{reason}; run it in a new sweep, and merge the two")


def _work(part: Series | Batch) -> Work:
    return part.setting.canonical, part.plan


class _Collector:
    """Hands out the missing batches, and gathers their runs. Settings that coincide share theirs."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self._distinct = {
            _work(series): replace(series, setting=series.setting.canonical)
            for series in sorted(results.series, key=len)  # so that the one with the most runs stays
        }
        self._arrived: dict[Work, list[Series]] = defaultdict(list)
        self._cost = sum(
            run_cost(*work) * (series.plan.runs - len(series)) for work, series in self._distinct.items()
        )
        self._done = 0.0
        self._clock_start: float | None = None  # when the first batch arrived, so after compiling
        self._done_before_clock = 0.0

    def unfinished(self) -> list[Series]:
        return [series for series in self._distinct.values() if len(series) < series.plan.runs]

    def batches(self) -> Iterator[Batch]:
        """By turns from every setting, so that all curves fill in together."""
        queues = {_work(series): missing_batches(series) for series in self.unfinished()}
        while queues:
            for work in list(queues):
                if batch := next(queues[work], None):
                    yield batch
                else:
                    del queues[work]

    def add(self, batch: Batch, part: Series) -> None:
        self._arrived[_work(batch)].append(part)
        self._done += len(part) * run_cost(batch.setting, batch.plan)
        if self._clock_start is None:
            self._clock_start = time.monotonic()
            self._done_before_clock = self._done

    def update(self) -> Update:
        for work, parts in self._arrived.items():
            self._distinct[work] = self._distinct[work].joined(parts)
        self._arrived.clear()
        self.results = replace(self.results, series=tuple(map(self._latest, self.results.series)))
        share = min(self._done / self._cost, 1) if self._cost else 1
        return Update(self.results, share, self._seconds_left())

    def _seconds_left(self) -> float | None:
        timed_cost = self._done - self._done_before_clock
        if self._clock_start is None or timed_cost <= 0:
            return None
        pace = (time.monotonic() - self._clock_start) / timed_cost
        return max(self._cost - self._done, 0) * pace

    def _latest(self, series: Series) -> Series:
        latest = self._distinct[_work(series)]
        return series if len(latest) == len(series) else replace(latest, setting=series.setting)


def _feed(
    pool: Pool,
    collector: _Collector,
    batches: Iterator[Batch],
    on_update: Callable[[Update], None],
    cancel: threading.Event,
) -> None:
    running: dict[Future[Series], Batch] = {}
    capacity = pool.capacity()
    updated = time.monotonic()
    had_workers = updated
    while not cancel.is_set():
        wanted = BATCHES_PER_THREAD * max(capacity, 1) - len(running)
        for batch in islice(batches, max(wanted, 0)):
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
