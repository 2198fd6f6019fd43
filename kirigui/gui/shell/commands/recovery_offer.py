"""The notice that offers to restore the unsaved work of a window that did not close properly."""

from functools import partial
from pathlib import Path

from kirigui.files.native.designs import load_design
from kirigui.files.native.results import load_results
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets.notices import Notices
from kirigui.gui.editor.recovery import DESIGN_FILE, Orphan, Recovery
from kirigui.gui.shell.commands.file_commands import FileCommands
from kirigui.gui.studies.open_sweeps import WORTH_SAVING_SECONDS, OpenSweeps

NOTICE_TOPIC = "recovery"


class RecoveryOffer:
    """A `RecoveryOffer` offers to recover or discard the autosaved work of each crashed window in turn."""

    def __init__(
        self, recovery: Recovery, files: FileCommands, sweeps: OpenSweeps, tasks: TaskRunner, notices: Notices
    ) -> None:
        self._recovery = recovery
        self._files = files
        self._sweeps = sweeps
        self._tasks = tasks
        self._notices = notices

    def offer_next(self) -> None:
        """Offer, in a notice, to recover or discard the newest work left by a crashed window, if any."""
        orphan = self._recovery.claim_orphan()
        if orphan is None:
            return
        kept = {"design": orphan.design, "sweep": orphan.sweeps}
        what = " and ".join(name for name, found in kept.items() if found)
        offers = {"Recover": partial(self._recover, orphan), "Discard": partial(self._discard, orphan)}
        self._notices.post(
            NOTICE_TOPIC, f"kirigui did not close properly, and has kept your unsaved {what}.", offers
        )

    def _recover(self, orphan: Orphan) -> None:
        """Open the design and the sweeps in a crashed window's autosave folder, as unsaved work.

        Then delete the folder, and offer the next such folder.
        """
        if path := orphan.design:
            design = self._tasks.run("Recovering", lambda _: load_design(path))
            self._files.replace_design(design, orphan.origin, is_unsaved=True)
            self._recovery.adopt(path, DESIGN_FILE)
        for kept in orphan.sweeps:
            self._recover_sweep(kept)
        self._discard(orphan)

    def _recover_sweep(self, path: Path) -> None:
        """Open the autosaved sweep results at `path` as unsaved work.

        Their file is moved into this window's own autosave folder.
        """
        results = self._tasks.run("Recovering", lambda _: load_results(path))
        sweep = self._sweeps.add(results, overlay=False)
        sweep.unsaved_seconds = WORTH_SAVING_SECONDS
        self._recovery.adopt(path, self._recovery.results_path(id(sweep)).name)

    def _discard(self, orphan: Orphan) -> None:
        """Delete a crashed window's autosave folder, and offer to recover the next such folder."""
        orphan.discard()
        self.offer_next()
