"""Crash recovery: automatic copies of unsaved work.

Each window has a recovery folder of its own and holds a lock on it. A folder whose lock is free belongs to a
window that did not close properly, and is called an orphan.
"""

import contextlib
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from kirigui.files import formats
from kirigui.files.disk import make_folder, write_text
from kirigui.files.locations import state_folder
from kirigui.files.native import designs
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.document import Document

DESIGN_FILE = f"design{formats.DESIGN.suffix}"
ORIGIN_FILE = "origin.txt"  # holds the path of the file that the design was opened from
AUTOSAVE_DELAY_MS = 400


def _lock_file_for(folder: Path) -> QLockFile:
    """Return the lock file that guards a window's folder of autosaved work, without locking it."""
    lock = QLockFile(str(folder.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone, however long that takes
    return lock


@dataclass(frozen=True)
class Orphan:
    """An `Orphan` is the folder of autosaved work left by a window that did not close properly.

    It holds the folder's path and its lock file, which this window takes so that no other recovers it too.
    """

    folder: Path
    lock: QLockFile

    @property
    def design(self) -> Path | None:
        """The path of the unsaved design in the folder, or None if there is none."""
        return self.folder / DESIGN_FILE if (self.folder / DESIGN_FILE).exists() else None

    @property
    def origin(self) -> Path | None:
        """The path of the file that the unsaved design was opened from, or None if that is unknown."""
        try:
            name = (self.folder / ORIGIN_FILE).read_text(encoding="utf-8")
        except (OSError, ValueError):
            return None
        return Path(name) if name else None

    @property
    def sweeps(self) -> list[Path]:
        """The paths of the unsaved sweep results in the folder."""
        return sorted(self.folder.glob(f"*{formats.RESULTS.suffix}"))

    def discard(self) -> None:
        """Delete the folder and release its lock."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.lock.unlock()


class Recovery(QObject):
    """A `Recovery` owns this window's crash-recovery folder, and saves the design there after each edit."""

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._root = state_folder() / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        with contextlib.suppress(OSError):
            self._root.mkdir(parents=True, exist_ok=True)
        self._folder_lock = _lock_file_for(self._folder)
        self._folder_lock.tryLock(0)
        self._claimed: list[Orphan] = []
        self._worker = Worker(self, lets_job_finish=True)
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_DELAY_MS)
        self._timer.timeout.connect(self.save)
        self._has_failed = False
        document.updated.connect(self._schedule_save)

    def results_path(self, key: int) -> Path:
        """Return the path at which a sweep's results are autosaved. `key` is the open sweep's `id()`."""
        return self._folder / f"{key}{formats.RESULTS.suffix}"

    def drop_results(self, key: int) -> None:
        """Delete the autosaved results, if there are any, of the open sweep whose `id()` is `key`."""
        with contextlib.suppress(OSError):
            self.results_path(key).unlink()

    def claim_orphan(self) -> Orphan | None:
        """Lock and return the newest folder of autosaved work that a crashed window has left, or None.

        It stays locked, so that no other window offers it too. Such folders that prove empty are deleted.
        """
        with contextlib.suppress(OSError):
            folders = filter(Path.is_dir, self._root.iterdir())
            for folder in sorted(folders, key=lambda folder: -folder.stat().st_mtime):
                orphan = Orphan(folder, _lock_file_for(folder))
                if folder != self._folder and orphan.lock.tryLock(0):
                    if orphan.design or orphan.sweeps:
                        self._claimed.append(orphan)
                        return orphan
                    orphan.discard()
        return None

    def adopt(self, source: Path, name: str) -> None:
        """Move the recovered file `source` into this window's autosave folder, under the file name `name`.

        A copy thus exists at all times. A failure to move it is ignored.
        """
        with contextlib.suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            source.replace(self._folder / name)

    def save(self) -> None:
        """Write the design to the recovery folder in the background, or delete that copy if all is saved."""
        document = self._document
        folder = self._folder
        design = document.design
        origin = document.path
        is_modified = document.is_modified

        def write() -> None:
            if not is_modified:
                with contextlib.suppress(OSError):
                    (folder / DESIGN_FILE).unlink()
                return
            write_text(make_folder(folder) / ORIGIN_FILE, str(origin.resolve()) if origin else "")
            designs.save_design(design, folder / DESIGN_FILE)

        self._worker.submit(lambda _: write(), lambda _: None, on_error=self._report_first_error)

    def clean_up(self) -> None:
        """Delete this window's recovery folder and release its locks.

        Call this when the window closes properly, after its workers have stopped.
        """
        shutil.rmtree(self._folder, ignore_errors=True)
        for lock in (self._folder_lock, *(orphan.lock for orphan in self._claimed)):
            lock.unlock()

    def _schedule_save(self) -> None:
        """Start the autosave timer, unless it is already running."""
        if not self._timer.isActive():
            self._timer.start()

    def _report_first_error(self, error: BaseException) -> None:
        """Warn the user that autosaving has failed, but only the first time."""
        if not self._has_failed:
            self._has_failed = True
            self._worker.failed.emit(type(error)(f"unsaved work is not protected against a crash: {error}"))
