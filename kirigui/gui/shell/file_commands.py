"""New, open, import, save, and the guard against losing work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from kirigui.files import designs, results
from kirigui.files.opening import TILING_SUFFIXES, Opened, open_any, open_tiling
from kirigui.files.tilings import NAMES, AmbiguousDialectError
from kirigui.gui.common import prompts
from kirigui.gui.common.notices import NOTE
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets import Chooser, spin_box
from kirigui.gui.editor import recovery
from kirigui.gui.shell.workbench import Workbench
from kirigui.gui.studies.open_sweeps import PRECIOUS_SECONDS, OpenSweep
from kirigui.gui.teaching.gallery import Gallery, illustrated_examples
from kirigui.model.choices import Dialect, Grid, Method, Shape
from kirigui.model.design import Design, new_design
from kirigui.model.limits import MAX_SIDE
from kirigui.percolation.results import Results

Key = QKeySequence.StandardKey
MOST_RECENT = 8
RECOVERY = "recovery"


class FileActions:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self._document = bench.document
        add = partial(bench.command, menu)
        add("&New…", "Start an empty sheet of squares or triangles", self.new, Key.New)
        add("&Open…", "Open a design or a results file", self.choose_and_open, Key.Open)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        add("E&xamples…", "Open a design from the gallery", self.open_example, "Ctrl+G")
        add(
            "&Import tiling…",
            "Read vertices.txt and constraints.txt of kirigami_sim or PyKirigami",
            self.import_tiling,
            "Ctrl+I",
        )
        menu.addSeparator()
        add("&Save", "Save the design", self.save, Key.Save)
        add("Save &as…", "Save the design under another name", self.save_as, "Ctrl+Shift+S")
        menu.addSeparator()

    def new(self) -> None:
        rows, cols = (spin_box(name, f"Up to {MAX_SIDE}", 1, MAX_SIDE, 8) for name in ("Rows", "Columns"))
        grid = Chooser("Tiles", "Triangles take links only", {each: f"{each}s" for each in Grid})
        shape = Chooser("Outline", "The Outline tool changes it later", {each: str(each) for each in Shape})
        prompts.form(self._bench.window, "New design", "Create", [rows, cols, grid, shape])
        method = self._document.design.method if grid.value is Grid.SQUARE else Method.CONNECTION
        make = partial(
            new_design, rows.value(), cols.value(), method=method, shape=shape.value, grid=grid.value
        )
        self.replace(self._bench.tasks.run("Making the sheet", lambda _: make()))

    def choose_and_open(self) -> None:
        self.open(
            prompts.files_to_open(
                self._bench.window, "Open", f"Designs and results (*{designs.SUFFIX} *{results.SUFFIX})"
            )
        )

    def import_tiling(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in TILING_SUFFIXES)
        self.open(
            prompts.files_to_open(
                self._bench.window, "Choose the vertices and constraints files", f"Tilings ({patterns})"
            ),
            open_tiling,
        )

    def open(
        self, paths: list[Path], read: Callable[[list[Path], Dialect | None], Opened] = open_any
    ) -> None:
        """The file is read first, so that a broken one costs no question and no work."""
        try:
            opened = self._bench.tasks.run("Opening", lambda _: read(paths, None))
        except AmbiguousDialectError:
            dialects = {name: dialect for dialect, name in NAMES.items()}
            question = "The files fit both kirigami_sim (x y) and PyKirigami (x y z). Read them as:"
            dialect = dialects[prompts.choose(self._bench.window, question, list(dialects))]
            opened = self._bench.tasks.run("Opening", lambda _: read(paths, dialect))
        self.show(opened)

    def show(self, opened: Opened) -> None:
        if isinstance(opened.content, Design):
            self.replace(opened.content, opened.path, is_unsaved=opened.path is None)
        else:
            self._bench.sweeps.add(opened.content, self._bench.sweep_panel.overlay.isChecked(), opened.path)
        if opened.note:
            self._bench.notices.post(NOTE, opened.note)
        if opened.path:
            self._bench.status.setText(f"Opened {opened.path}")
            self._note_recent(opened.path)

    def open_example(self) -> None:
        illustrate = partial(illustrated_examples, self._bench.presenter.look.palette)
        gallery = Gallery(self._bench.window, self._bench.tasks.run("Drawing the examples", illustrate))
        prompts.run(gallery)
        example = gallery.example
        self.replace(example.design)
        self._bench.notices.post(NOTE, example.notice)

    def replace(self, design: Design, path: Path | None = None, is_unsaved: bool = False) -> None:
        self.settle_design()
        self._bench.notices.dismiss(NOTE)
        self._document.open(design, path, is_unsaved)

    def settle_design(self) -> None:
        """Returns once the design is saved or given up; CancelledError otherwise."""
        if self._document.is_modified:
            question = f"“{self._document.name}” has changes that are not saved."
            if prompts.choose(self._bench.window, question, ["Save", "Discard"]) == "Save":
                self.save()

    def settle_study(self, study: OpenSweep) -> None:
        if study.is_precious:
            question = f"The results of “{study.name}” took a while to make, and are not saved."
            if prompts.choose(self._bench.window, question, ["Save", "Discard"]) == "Save":
                self.save_study(study)

    def save(self) -> None:
        if self._document.path:
            self._write(self._document.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        stem = self._document.name.removesuffix(designs.SUFFIX)
        self._write(
            prompts.file_to_save(self._bench.window, "Save the design", stem, {designs.SUFFIX: "Design"})
        )

    def save_study(self, study: OpenSweep) -> None:
        path = prompts.file_to_save(
            self._bench.window, "Save the results", study.name, {results.SUFFIX: "Results"}
        )
        self._save(results.save_results, study.results, path)
        self._bench.sweeps.mark_saved(study, path)

    def _write(self, path: Path) -> None:
        design = self._document.design
        self._save(designs.save_design, design, path)
        self._document.mark_saved(design, path)

    def _save(self, write: Callable[[Any, Path], None], content: object, path: Path) -> None:
        self._bench.tasks.run("Saving", lambda _: write(content, path), can_cancel=False)
        self._note_recent(path)
        self._bench.status.setText(f"Saved {path}")

    def offer_recovery(self) -> None:
        if orphan := self._bench.recovery.claim_orphan():
            what = " and ".join(
                name for name, found in (("design", orphan.design), ("sweep", orphan.sweeps)) if found
            )
            offers = {"Recover": partial(self._recover, orphan), "Discard": partial(self._drop, orphan)}
            self._bench.notices.post(
                RECOVERY, f"kirigui did not close properly, and has kept your unsaved {what}.", offers
            )

    def _recover(self, orphan: recovery.Orphan) -> None:
        bench = self._bench
        if path := orphan.design:
            self.replace(
                bench.tasks.run("Recovering", lambda _: designs.load_design(path)),
                orphan.origin,
                is_unsaved=True,
            )
            bench.recovery.adopt(path, recovery.DESIGN)
        for sweep in orphan.sweeps:
            study = bench.sweeps.add(
                bench.tasks.run("Recovering", partial(_load_results, sweep)), overlay=False
            )
            study.unsaved_seconds = PRECIOUS_SECONDS
            bench.recovery.adopt(sweep, bench.recovery.results_path(id(study)).name)
        self._drop(orphan)

    def _drop(self, orphan: recovery.Orphan) -> None:
        orphan.discard()
        self.offer_recovery()

    def _note_recent(self, path: Path) -> None:
        name = str(path.resolve())
        remember("recent", [name, *(other for other in _recent() if other != name)][:MOST_RECENT])

    def _list_recent(self) -> None:
        self.recent.clear()
        for name in _recent():
            opening = partial(self._bench.notices.attempt, partial(self.open, [Path(name)]))
            self.recent.addAction(name.replace("&", "&&")).triggered.connect(
                lambda _=False, run=opening: run()
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)


def _recent() -> list[str]:
    return [name for name in recall("recent", list[Any]()) if isinstance(name, str)]


def _load_results(path: Path, _report: object) -> Results:
    return results.load_results(path)
