"""Periodic saving of a running sweep, so that a crash loses little work."""

import contextlib
import time
from pathlib import Path

from kirigui.files.disk import make_folder
from kirigui.files.native.results import save_results
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results

CHECKPOINT_SECONDS = 2  # the shortest interval between saves
MAX_SAVING_FRACTION = 0.05  # of the running time


class Checkpoints:
    """`Checkpoints` saves a running sweep's results to one file every few seconds, or less often if slow."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._due = time.monotonic() + CHECKPOINT_SECONDS
        self._has_saved = False

    def finish(self, results: Results) -> None:
        """Write the final results to the checkpoint file, if the sweep ran long enough to have one.

        A failure to write is ignored.
        """
        if self._has_saved:
            self._due = 0
            self.save_if_due(results)

    def save_if_due(self, results: Results) -> None:
        """Write the results so far to the checkpoint file, if the next save is due.

        A failure to write is ignored, since it must not end the sweep.
        """
        if (start := time.monotonic()) >= self._due:
            with contextlib.suppress(InputError):
                make_folder(self._path.parent)
                save_results(results, self._path)
                self._has_saved = True
            spent = time.monotonic() - start
            self._due = start + max(CHECKPOINT_SECONDS, spent / MAX_SAVING_FRACTION)
