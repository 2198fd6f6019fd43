"""The commands that create, open, import and save designs, and that guard against losing unsaved work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDoubleSpinBox, QMenu

from kirigui.files import formats
from kirigui.files.formats import Kind
from kirigui.files.importers.drawings.drawing import Drawing
from kirigui.files.importers.options import AUTO_DETECT, AmbiguousImportError, ImportOptions
from kirigui.files.open_files import OpenedFile, open_any, open_as_pattern
from kirigui.gui.common.commands import SEPARATOR, Command, Entry, Place
from kirigui.gui.common.saving import FileWriter, add_recent_file, recent_files
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import ValueComboBox, spin_box, with_description
from kirigui.gui.common.widgets.notices import NOTE, Notices
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.editor import Editor
from kirigui.gui.teaching.gallery import Gallery, illustrated_examples
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_SIDE
from kirigui.model.methods.registry import usable_method
from kirigui.model.options.choices import DEFAULT_ASPECT, Grid, Shape
from kirigui.model.sheets.grids import MAX_ASPECT, make_lattice
from kirigui.model.wording import as_sentence
from kirigui.percolation.results import Results

Key = QKeySequence.StandardKey
Reader = Callable[[list[Path], ImportOptions], OpenedFile]
DEFAULT_SIDE = 8  # the rows and columns that the New dialog suggests


class FileCommands:
    """`FileCommands` provides the File menu's commands that create, open, import and save designs.

    When an opened file holds sweep results, `show_results` is called with them and with the file's path.
    """

    def __init__(
        self,
        editor: Editor,
        show_results: Callable[[Results, Path | None], object],
        tasks: TaskRunner,
        notices: Notices,
        show_status: Callable[[str], None],
    ) -> None:
        self._editor = editor
        self._document = editor.document
        self._show_results = show_results
        self._tasks = tasks
        self._notices = notices
        self._show_status = show_status
        self._writer = FileWriter(tasks, show_status)
        self._tracing_worker = Worker(editor)
        self.recent = QMenu("Open &recent", editor)
        self.recent.aboutToShow.connect(self._update_recent_menu)

    def entries(self) -> list[Entry]:
        """Return the File menu's entries for New, Open, the examples, Import and Save."""
        return [
            Command(
                "file.new", "&New…", "Start an empty sheet, with a choice of tiles", self._new_design, Key.New
            ),
            Command(
                "file.open",
                "&Open…",
                "Open a design, results, an OBJ mesh, an SVG or DXF cut drawing, or a tiling",
                self._choose_and_open,
                Key.Open,
            ),
            self.recent,
            Command(
                "file.examples",
                "E&xamples…",
                "Open a design from the gallery",
                self._open_example,
                keys="Ctrl+G",
                icon="examples",
                place=Place.FILES,
            ),
            Command(
                "file.import",
                "&Import tiling…",
                "Read the vertices and constraints of kirigami_sim or PyKirigami, whatever their names",
                self._import_tiling,
                keys="Ctrl+I",
            ),
            SEPARATOR,
            Command("file.save", "&Save", "Save the design", self._save, Key.Save),
            Command(
                "file.save-as",
                "Save &as…",
                "Save the design under another name",
                self._save_as,
                "Ctrl+Shift+S",
            ),
        ]

    def open(self, paths: list[Path], read: Reader = open_any, options: ImportOptions = AUTO_DETECT) -> None:
        """Read the files with `read(paths, options)`, and show the design or the results in them.

        If an import can be read in several ways, the user is asked which. The files are read before the user
        is asked about unsaved work, so a broken file costs no question and no work.
        """
        try:
            opened = self._tasks.run("Opening", lambda _: read(paths, options))
        except AmbiguousImportError as error:
            question = f"{as_sentence(error.ambiguity)}\n\nHow should it be read?"
            answer = prompts.ask_question(self._editor.window(), question, list(error.answers))
            self.open(paths, read, replace(options, **error.answers[answer]))
        else:
            self.show(opened)

    def _trace_drawing(self, drawing: Drawing) -> OpenedFile:
        """Show the import dialog for a cut drawing, and return the design that the user accepts."""
        from kirigui.gui.editor.dialogs.drawing_dialog import DrawingDialog

        dialog = DrawingDialog(self._editor.window(), drawing, self._tracing_worker)
        prompts.run_dialog(dialog)
        assert dialog.imported
        return OpenedFile.from_import(dialog.imported)

    def show(self, opened: OpenedFile) -> None:
        """Show what was read from a file: a design, sweep results, or a drawing of cuts.

        A drawing opens the import dialog first. The path of an opened file is added to the recent files.
        """
        if isinstance(opened.content, Drawing):
            self.show(self._trace_drawing(opened.content))
            return
        if isinstance(opened.content, Design):
            self.replace_design(opened.content, opened.path, is_unsaved=opened.path is None)
        else:
            self._show_results(opened.content, opened.path)
        if opened.note:
            self._notices.post(NOTE, opened.note)
        if opened.path:
            self._show_status(f"Opened {opened.path}")
            add_recent_file(opened.path)

    def replace_design(self, design: Design, path: Path | None = None, is_unsaved: bool = False) -> None:
        """Open `design` in place of the current one, after offering to save any unsaved changes.

        `path` is its file, if it has one. With `is_unsaved`, it counts as modified from the start.
        """
        self.confirm_unsaved_design()
        self._document.open(design, path, is_unsaved)

    def confirm_unsaved_design(self) -> None:
        """Ask whether to save or discard the design if it is modified. Raise `CancelledError` on Cancel."""
        if self._document.is_modified:
            question = f"“{self._document.name}” has changes that are not saved."
            if prompts.ask_question(self._editor.window(), question, ["Save", "Discard"]) == "Save":
                self._save()

    def _new_design(self) -> None:
        """Ask for a size, a kind of tile and an outline, and open an empty design on that sheet."""
        rows = spin_box("Rows", f"Up to {MAX_SIDE}", 1, MAX_SIDE, DEFAULT_SIDE)
        cols = spin_box("Columns", f"Up to {MAX_SIDE}", 1, MAX_SIDE, DEFAULT_SIDE)
        grid = ValueComboBox("Tiles", "All but squares take links only", {each: f"{each}s" for each in Grid})
        aspect = QDoubleSpinBox(
            minimum=1 / MAX_ASPECT, maximum=MAX_ASPECT, singleStep=0.25, value=DEFAULT_ASPECT
        )
        with_description(aspect, "Width over height", "Of one rectangle").setEnabled(False)
        grid.currentIndexChanged.connect(lambda: aspect.setEnabled(grid.value is Grid.RECTANGLE))
        shape = ValueComboBox(
            "Outline", "Design ▸ Outline and frame has more", {each: str(each) for each in Shape}
        )
        prompts.run_form(self._editor.window(), "New design", "Create", [rows, cols, grid, aspect, shape])
        chosen_aspect = aspect.value() if aspect.isEnabled() else None
        make_sheet = partial(make_lattice, rows.value(), cols.value(), grid.value, shape.value, chosen_aspect)
        method = self._document.design.method

        def make_design(_: object) -> Design:
            sheet = make_sheet()
            return Design(sheet, usable_method(sheet, method))

        self.replace_design(self._tasks.run("Making the sheet", make_design))

    def _choose_and_open(self) -> None:
        """Ask the user for files of any readable format, and open them."""
        offered = formats.of_kind(*formats.OPENABLE_KINDS)
        self.open(
            prompts.files_to_open(self._editor.window(), "Open", "Designs, results and patterns", offered)
        )

    def _import_tiling(self) -> None:
        """Ask the user for a tiling's vertices and constraints files, and import them."""
        title = "Choose the vertices and constraints files"
        offered = [found for found in formats.of_kind(Kind.IMPORT) if found.is_multi_file]
        paths = prompts.files_to_open(self._editor.window(), title, "Tilings", offered)
        self.open(paths, open_as_pattern)

    def _open_example(self) -> None:
        """Show the gallery, and open the example that the user picks."""
        illustrate = partial(illustrated_examples, self._editor.presenter.view_options.palette)
        gallery = Gallery(self._editor.window(), self._tasks.run("Drawing the examples", illustrate))
        prompts.run_dialog(gallery)
        example = gallery.example
        self.replace_design(example.design)
        self._notices.post(NOTE, example.notice)

    def _save(self) -> None:
        """Save the design to its file, or ask for a file if it has none."""
        if self._document.path:
            self._save_to(self._document.path)
        else:
            self._save_as()

    def _save_as(self) -> None:
        """Ask the user for a file, and save the design to it."""
        window = self._editor.window()
        path, _ = prompts.file_to_save(window, "Save the design", self._document.stem, [formats.DESIGN])
        self._save_to(path)

    def _save_to(self, path: Path) -> None:
        """Write the design to `path`, and mark the document as saved."""
        design = self._document.design
        self._writer.save(formats.DESIGN, design, path)
        self._document.mark_saved(design, path)

    def _update_recent_menu(self) -> None:
        """Fill the "Open recent" menu with the files that were used most recently."""
        self.recent.clear()
        for name in recent_files():
            action = self.recent.addAction(name.replace("&", "&&"))
            action.triggered.connect(partial(self._open_recent, Path(name)))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _open_recent(self, path: Path, _is_checked: bool = False) -> None:
        """Open a file from the "Open recent" menu, and show any error as a notice.

        `_is_checked` is the unused argument of Qt's `triggered` signal.
        """
        self._notices.attempt(self.open, [path])
