"""Unsaved work, kept aside in case of a crash.

Each window has a folder of its own and holds a lock on it. A folder whose lock is free belongs to a
window that did not close properly.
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

DESIGN = f"design{formats.DESIGN.suffix}"
ORIGIN = "origin.txt"
DELAY_MS = 400


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process has gone, however long that takes
    return lock


@dataclass(frozen=True)
class Orphan:
    """The folder of a window that did not close properly, locked by this one."""

    folder: Path
    lock: QLockFile

    @property
    def design(self) -> Path | None:
        return self.folder / DESIGN if (self.folder / DESIGN).exists() else None

    @property
    def origin(self) -> Path | None:
        """The file that the design was opened from."""
        try:
            name = (self.folder / ORIGIN).read_text(encoding="utf-8")
        except (OSError, ValueError):
            return None
        return Path(name) if name else None

    @property
    def sweeps(self) -> list[Path]:
        return sorted(self.folder.glob(f"*{formats.RESULTS.suffix}"))

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.lock.unlock()


class Recovery(QObject):
    """This window's folder, to which the design is written shortly after each change."""

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._root = state_folder() / "recovery"
        self._folder = self._root / uuid.uuid4().hex
        with contextlib.suppress(OSError):
            self._root.mkdir(parents=True, exist_ok=True)
        self._lock = _lock(self._folder)
        self._lock.tryLock(0)
        self._claimed: list[Orphan] = []
        self._worker = Worker(self, patient=True)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.save)
        self._has_failed = False
        document.updated.connect(self._save_soon)

    def results_path(self, key: int) -> Path:
        return self._folder / f"{key}{formats.RESULTS.suffix}"

    def drop_results(self, key: int) -> None:
        with contextlib.suppress(OSError):
            self.results_path(key).unlink()

    def claim_orphan(self) -> Orphan | None:
        """The newest that holds any work. It stays locked, so that no other window offers it too."""
        with contextlib.suppress(OSError):
            folders = filter(Path.is_dir, self._root.iterdir())
            for folder in sorted(folders, key=lambda folder: -folder.stat().st_mtime):
                orphan = Orphan(folder, _lock(folder))
                if folder != self._folder and orphan.lock.tryLock(0):
                    if orphan.design or orphan.sweeps:
                        self._claimed.append(orphan)
                        return orphan
                    orphan.discard()
        return None

    def adopt(self, source: Path, name: str) -> None:
        """Take over a recovered file, so that there is never a moment without a copy."""
        with contextlib.suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            source.replace(self._folder / name)

    def save(self) -> None:
        document = self._document
        folder = self._folder
        design = document.design
        origin = document.path
        is_modified = document.is_modified

        def write() -> None:
            if not is_modified:
                with contextlib.suppress(OSError):
                    (folder / DESIGN).unlink()
                return
            write_text(make_folder(folder) / ORIGIN, str(origin.resolve()) if origin else "")
            designs.save_design(design, folder / DESIGN)

        self._worker.submit(lambda _: write(), lambda _: None, on_error=self._fail_once)

    def end(self) -> None:
        """After a proper close, and after the workers have stopped."""
        shutil.rmtree(self._folder, ignore_errors=True)
        for lock in (self._lock, *(orphan.lock for orphan in self._claimed)):
            lock.unlock()

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _fail_once(self, error: BaseException) -> None:
        if not self._has_failed:
            self._has_failed = True
            self._worker.failed.emit(type(error)(f"unsaved work is not protected against a crash: {error}"))
