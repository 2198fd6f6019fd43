"""Where batches run: on this machine's threads, or on a Dask cluster."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_JOBS, check_range
from kirigui.percolation.execution.batches import Batch, run_batch
from kirigui.percolation.results import Series

NICENESS = 10


@dataclass(frozen=True)
class Pool:
    """Somewhere to run batches, with the same three calls for threads and for a cluster."""

    submit: Callable[[Batch], Future[Series]]
    capacity: Callable[[], int]  # how many batches can run at once just now
    interrupt: Callable[[], None]


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _give_way() -> None:
    """So that the window stays fluid with every core busy. Only Linux ranks single threads."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(NICENESS)


@contextlib.contextmanager
def thread_pool(jobs: int | None) -> Iterator[Pool]:
    threads = core_count() if jobs is None else check_range("the number of jobs", jobs, 1, MAX_JOBS)
    stop = np.zeros(1, bool)
    executor = ThreadPoolExecutor(threads, "kirigui-runs", _give_way)
    try:
        yield Pool(
            submit=lambda batch: executor.submit(run_batch, batch, stop),
            capacity=lambda: threads,
            interrupt=lambda: stop.fill(True),
        )
    finally:
        # A thread that is still compiling cannot be hurried, and a cancel should not wait for it.
        was_interrupted = bool(stop[0])
        stop.fill(True)
        executor.shutdown(wait=not was_interrupted, cancel_futures=True)


@contextlib.contextmanager
def cluster_pool(address: str, cancel: threading.Event) -> Iterator[Pool]:
    """Connected, unless `cancel` came first."""
    try:
        from kirigui.percolation.execution.dask_client import Cluster
    except ImportError:
        raise InputError('a scheduler needs Dask; install it with: pip install ".[cluster]"') from None
    with contextlib.closing(Cluster(address.strip())) as cluster:
        cluster.wait_for_connection(cancel)
        yield Pool(submit=cluster.submit, capacity=cluster.capacity, interrupt=lambda: None)
