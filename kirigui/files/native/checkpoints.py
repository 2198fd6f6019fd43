"""A running sweep, saved along the way."""

import contextlib
import time
from pathlib import Path

from kirigui.files.disk import make_folder
from kirigui.files.native.results import save_results
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results

CHECKPOINT_SECONDS = 2
CHECKPOINT_SHARE = 0.05  # of the time, at most, goes into saving


class Checkpoints:
    """Saves a running sweep every few seconds; less often once that takes long."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._due = time.monotonic() + CHECKPOINT_SECONDS
        self._has_saved = False

    def finish(self, results: Results) -> None:
        """Bring the file up to date, if the sweep took long enough to have one."""
        if self._has_saved:
            self._due = 0
            self.offer(results)

    def offer(self, results: Results) -> None:
        """A failure here must not end the sweep; the final save reports it."""
        if (start := time.monotonic()) >= self._due:
            with contextlib.suppress(InputError):
                make_folder(self._path.parent)
                save_results(results, self._path)
                self._has_saved = True
            spent = time.monotonic() - start
            self._due = start + max(CHECKPOINT_SECONDS, spent / CHECKPOINT_SHARE)
