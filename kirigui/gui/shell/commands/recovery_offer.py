"""Giving back the work of a window that did not close properly."""

from functools import partial
from pathlib import Path

from kirigui.files.native.designs import load_design
from kirigui.files.native.results import load_results
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets.notices import Notices
from kirigui.gui.editor.recovery import DESIGN, Orphan, Recovery
from kirigui.gui.shell.commands.file_commands import FileCommands
from kirigui.gui.studies.open_sweeps import PRECIOUS_SECONDS, OpenSweeps

TOPIC = "recovery"


class RecoveryOffer:
    """A notice for one orphan after another, until each is recovered or discarded."""

    def __init__(
        self, recovery: Recovery, files: FileCommands, sweeps: OpenSweeps, tasks: Tasks, notices: Notices
    ) -> None:
        self._recovery = recovery
        self._files = files
        self._sweeps = sweeps
        self._tasks = tasks
        self._notices = notices

    def make(self) -> None:
        orphan = self._recovery.claim_orphan()
        if orphan is None:
            return
        kept = {"design": orphan.design, "sweep": orphan.sweeps}
        what = " and ".join(name for name, found in kept.items() if found)
        offers = {"Recover": partial(self._recover, orphan), "Discard": partial(self._drop, orphan)}
        self._notices.post(
            TOPIC, f"kirigui did not close properly, and has kept your unsaved {what}.", offers
        )

    def _recover(self, orphan: Orphan) -> None:
        if path := orphan.design:
            design = self._tasks.run("Recovering", lambda _: load_design(path))
            self._files.replace(design, orphan.origin, is_unsaved=True)
            self._recovery.adopt(path, DESIGN)
        for kept in orphan.sweeps:
            self._recover_sweep(kept)
        self._drop(orphan)

    def _recover_sweep(self, path: Path) -> None:
        results = self._tasks.run("Recovering", lambda _: load_results(path))
        sweep = self._sweeps.add(results, overlay=False)
        sweep.unsaved_seconds = PRECIOUS_SECONDS
        self._recovery.adopt(path, self._recovery.results_path(id(sweep)).name)

    def _drop(self, orphan: Orphan) -> None:
        orphan.discard()
        self.make()
