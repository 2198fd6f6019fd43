"""The two places where batches run: this machine's threads, and a Dask cluster."""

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

NICENESS = 10  # added to the nice value of each thread that makes runs


@dataclass(frozen=True)
class BatchPool:
    """A `BatchPool` makes batches of runs concurrently, on local threads or on Dask workers.

    `submit` queues a batch and returns a future, `capacity` tells how many can run at once, and `interrupt`
    asks the running ones to return early.
    """

    submit: Callable[[Batch], Future[Series]]  # queues a batch, and returns a future of its runs
    capacity: Callable[[], int]  # how many batches can run at once just now
    interrupt: Callable[[], None]  # asks running batches to return early; Dask workers cannot be asked


def core_count() -> int:
    """Return the number of CPU cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _lower_thread_priority() -> None:
    """Lower the calling thread's priority, so that the window stays responsive with every core busy.

    This does nothing except on Linux, the only system on which `nice` applies to a single thread.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(NICENESS)


@contextlib.contextmanager
def thread_pool(jobs: int | None) -> Iterator[BatchPool]:
    """Yield a pool that makes batches of runs on `jobs` threads, or on one for each core if that is None.

    Leaving the context stops the batches that are running or queued.
    """
    threads = core_count() if jobs is None else check_range("the number of jobs", jobs, 1, MAX_JOBS)
    stop = np.zeros(1, bool)
    executor = ThreadPoolExecutor(threads, "kirigui-runs", _lower_thread_priority)
    try:
        yield BatchPool(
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
def dask_pool(address: str, cancel: threading.Event) -> Iterator[BatchPool]:
    """Yield a pool that runs batches on the Dask scheduler at `address`.

    The pool is connected, unless `cancel` was set first. Raises InputError if Dask is not installed or the
    connection fails.
    """
    try:
        from kirigui.percolation.execution.dask_client import DaskConnection
    except ImportError:
        raise InputError('a scheduler needs Dask; install it with: pip install ".[cluster]"') from None
    with contextlib.closing(DaskConnection(address.strip())) as connection:
        connection.wait_for_connection(cancel)
        yield BatchPool(submit=connection.submit, capacity=connection.capacity, interrupt=lambda: None)
