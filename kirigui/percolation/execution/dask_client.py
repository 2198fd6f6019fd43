"""The connection to a Dask scheduler.

Dask's blocking calls wait for ever on a scheduler that is frozen. So all communication is asynchronous, on a
thread of its own, where it can be timed out and cancelled.
"""

import asyncio
import contextlib
import logging
import pkgutil
import threading
from concurrent.futures import Future
from typing import Any

from distributed import Client

from kirigui.model.errors import InputError
from kirigui.percolation.execution import dask_errors
from kirigui.percolation.execution.batches import Batch, run_batch
from kirigui.percolation.results import Series

CONNECT_SECONDS: float = 5
MAX_SILENT_SECONDS: float = 60  # how long to wait for an answer, since a busy scheduler may pause
CLOSE_SECONDS = 1
POLL_SECONDS = 0.2


class DaskConnection:
    """A `DaskConnection` sends batches of runs to a Dask scheduler, from an event loop on its own thread.

    It starts to connect when it is made. No method waits for the scheduler in a way that cannot be cancelled.
    """

    def __init__(self, address: str) -> None:
        dask_errors.check_address(address)
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # its failures are raised instead
        self._address = address
        self._client: Any = None
        self._threads = 0
        self._failure: InputError | None = None
        self._is_settled = threading.Event()  # set once the connection is made, or has failed
        self._is_closing = asyncio.Event()
        self._loop = asyncio.SelectorEventLoop()  # Dask cannot use the kind that Windows has by default
        self._thread = threading.Thread(target=self._run_loop, name="kirigui-cluster", daemon=True)
        self._thread.start()

    def wait_for_connection(self, cancel: threading.Event) -> None:
        """Block until connected or until `cancel` is set. Raises InputError if the connection fails."""
        while not (cancel.is_set() or self._is_settled.is_set()):
            self._is_settled.wait(POLL_SECONDS)
        self._raise_failure()

    def capacity(self) -> int:
        """Return the number of worker threads last reported. Raises InputError if the connection failed."""
        self._raise_failure()
        return self._threads

    def submit(self, batch: Batch) -> Future[Series]:
        """Send the batch to the scheduler, and return a future of its runs."""
        return asyncio.run_coroutine_threadsafe(self._run_on_worker(batch), self._loop)

    def close(self) -> None:
        """Disconnect, and wait briefly for the background thread to end."""
        self._loop.call_soon_threadsafe(self._is_closing.set)
        self._thread.join(2 * CLOSE_SECONDS)

    def _raise_failure(self) -> None:
        """Raise the error that the background thread met, if it met one."""
        if self._failure:
            raise self._failure

    def _run_loop(self) -> None:
        """Run the event loop until the connection is closed. This is the background thread's body."""
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        """Keep in contact with the scheduler until `close` is called, and then disconnect."""
        contact = asyncio.create_task(self._keep_in_contact())
        await self._is_closing.wait()
        contact.cancel()
        if self._client is not None:
            await self._disconnect()

    async def _keep_in_contact(self) -> None:
        """Connect, and then poll the number of worker threads. Store any failure for the caller's thread."""
        try:
            await self._connect()
            await self._check_workers()
            while True:
                self._threads = await self._count_threads()
                self._is_settled.set()
                await asyncio.sleep(POLL_SECONDS)
        except Exception as error:  # Dask has a dozen kinds of failure
            self._failure = dask_errors.execution_error(self._address, error)
            self._is_settled.set()

    async def _connect(self) -> None:
        """Create the Dask client and wait for the scheduler's handshake, or raise InputError."""
        try:
            self._client = Client(
                self._address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True
            )
        except Exception as error:
            raise dask_errors.configuration_error(error) from error
        try:
            async with asyncio.timeout(2 * CONNECT_SECONDS):  # Dask's own time-out omits the handshake
                await self._client
        except Exception as error:
            raise dask_errors.connection_error(self._address, error) from error

    async def _check_workers(self) -> None:
        """Import kirigui on every Dask worker, and let any failure to do so propagate.

        A worker that cannot would die on its first task, and give the cause only in its own log. A worker
        that does not answer is ignored.
        """
        try:
            async with asyncio.timeout(CONNECT_SECONDS):
                await self._client.run(pkgutil.resolve_name, "kirigui.model.version:VERSION")
        except OSError:
            pass  # a worker that is busy or lost is the scheduler's business

    async def _count_threads(self) -> int:
        """Ask the scheduler how many threads its workers have in all. Raise if it is lost or silent."""
        if self._client.status != "running":
            raise ConnectionError("the connection was lost")
        try:
            async with asyncio.timeout(MAX_SILENT_SECONDS):
                by_worker = await self._client.nthreads()
        except TimeoutError:
            raise TimeoutError(f"its scheduler has not answered for {MAX_SILENT_SECONDS:g} seconds") from None
        return int(sum(by_worker.values()))

    async def _run_on_worker(self, batch: Batch) -> Series:
        """Make the batch's runs on a Dask worker, and return them. Any failure is raised as an InputError."""
        try:
            series: Series = await self._client.submit(run_batch, batch, pure=False)
        except InputError:
            raise
        except Exception as error:  # workers add their own kinds
            raise dask_errors.execution_error(self._address, error) from error
        return series

    async def _disconnect(self) -> None:
        """Close the Dask client within a short time, ignoring any error."""
        with contextlib.suppress(Exception):
            await self._client.close(timeout=CLOSE_SECONDS)
        self._client.status = "closed"  # or its finalizer would try again, with no loop to do it on
