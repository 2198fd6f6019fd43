"""Modes, tools, the sheet, starting points, and help with finishing."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu

from kirigui.gui.common import prompts
from kirigui.gui.common.widgets import described, spin_box
from kirigui.gui.drawing.scene import Marks, Symbol
from kirigui.gui.editor.sheet_controls import SheetControls
from kirigui.gui.shell.workbench import Workbench
from kirigui.model import edits, patterns
from kirigui.model.choices import Method, Propagation, Shape
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.lattice import TriangleSheet
from kirigui.model.tiling import Tiling
from kirigui.model.wording import counted, parse_number, printable
from kirigui.rigidity import advice
from kirigui.rigidity.analysis import analyze

MODES = {
    Method.CONNECTION: ("Links", "Connection method: link rigid tiles at their corners"),
    Method.ANGLE: ("Angles", "Angle method: fix the angles of tiles and holes"),
    Method.COORDINATE: ("Coordinates", "Coordinate method: fix the corners of tiles"),
}


class DesignActions:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self._document = bench.document
        self._seed = 0  # a new one each time, so that trying again gives another design
        add = partial(bench.design_command, menu)
        self.modes = {
            method: add(*MODES[method], partial(self.set_mode, method), str(key), False)
            for key, method in enumerate(Method, 1)
        }
        menu.addSeparator()
        self.tools = {
            tool: add(tool.label, tool.tip, partial(bench.editor.use, tool), tool.shortcut, False)
            for tool in bench.editor.tools
        }
        bench.exclusive(list(self.modes.values()))
        bench.exclusive(list(self.tools.values()))
        menu.addSeparator()
        self.helpers = [
            add("&Hint", "Mark a best next move", self.hint, "H"),
            add("&Prune", "Take back spare moves, without changing what is rigid", self.prune, "X"),
            add(
                "&Complete",
                "Add the fewest moves that make it rigid; undo and repeat for another way",
                self.complete,
                "C",
            ),
        ]
        start = partial(bench.design_command, menu.addMenu("&Start from"))
        start("Empty", "No moves", partial(bench.edit, "start from empty", edits.cleared))
        start("Full", "Every move", partial(bench.edit, "start from full", patterns.filled))
        self._alternating = start(
            "Rotating squares",
            "One link at each corner",
            partial(bench.edit, "start from a pattern", patterns.alternating),
        )
        start("Random…", "A share of the moves, at random", self.scatter)
        start("Minimal", "Rigid, with as few moves as can be found", partial(self.complete, from_empty=True))
        menu.addSeparator()
        self._exact = add(
            "E&xact propagation",
            "Count as rigid all that geometry determines",
            self.toggle_exact,
            "Shift+X",
            False,
        )
        self._tolerance = add(
            "To&lerance…", "How far an imported tiling's coordinates are trusted", self.set_tolerance
        )
        add("T&itle…", "Name the design", self.set_title)
        self.sheet_controls = SheetControls(bench.document)
        self.sheet_controls.resize_asked.connect(self._resize)
        self.sheet_controls.shape_asked.connect(self._reshape)
        bench.pages.currentChanged.connect(
            lambda _: self.sheet_controls.setDisabled(
                bench.is_watching or isinstance(bench.document.design.sheet, Tiling)
            )
        )
        bench.document.changed.connect(lambda _: self._refresh())
        bench.editor.tool_changed.connect(self._refresh)

    def _refresh(self) -> None:
        design = self._document.design
        for method, action in self.modes.items():
            action.setEnabled(method in design.sheet.methods)
        for tool, action in self.tools.items():
            action.setEnabled(tool.suits(design))
        self.modes[design.method].setChecked(True)
        self.tools[self._bench.editor.tool].setChecked(True)
        self._exact.setEnabled(design.method is not Method.CONNECTION)
        self._exact.setChecked(design.propagation is Propagation.EXACT)
        self._tolerance.setEnabled(isinstance(design.sheet, Tiling))
        self._alternating.setText("Kagome" if isinstance(design.sheet, TriangleSheet) else "Rotating squares")

    def set_mode(self, method: Method) -> None:
        self._document.edit("change of mode", self._document.design.in_method(method))

    def toggle_exact(self) -> None:
        propagation = Propagation.EXACT if self._exact.isChecked() else Propagation.FULL
        try:
            self._bench.edit("change of propagation", lambda design: replace(design, propagation=propagation))
        finally:
            self._refresh()

    def _change_sheet(self, name: str, change: "partial[Design]") -> None:
        before = self._document.design.propagation
        self._bench.notices.attempt(partial(self._bench.edit, name, change))
        self.sheet_controls.refresh()
        if self._document.design.propagation is not before:
            self._bench.say("Propagation is now full: the exact rule does not hold around a void.")

    def _resize(self, rows: int, cols: int) -> None:
        self._change_sheet("resize", partial(edits.resized, rows=rows, cols=cols))

    def _reshape(self, shape: Shape | None) -> None:
        if shape:
            self._change_sheet("change of outline", partial(edits.reshaped, shape=shape))

    def hint(self) -> None:
        design = self._document.design
        current = self._document.current
        found = self._bench.tasks.run(
            "Looking", lambda report: advice.hint(current or analyze(design, report), report)
        )
        layout = self._bench.presenter.layout
        if found is None or layout is None:
            self._bench.status.setText("No move would make this design any more rigid.")
            return
        move, gain = found
        has_links = design.method is Method.CONNECTION
        colour = self._bench.presenter.look.palette.bad
        ring = Marks(layout.targets[[move]], Symbol.RING, 0.7 if has_links else 1.1, colour, least_pixels=22)
        self._bench.editor.canvas.highlight("hint", [ring])
        self._bench.editor.canvas.put_cursor(layout.targets[move])
        effect = f"DOF −{gain}" if has_links else f"{counted(gain, 'cell')} would turn rigid"
        self._bench.status.setText(f"Hint: the ringed move is a best one ({effect}). Space makes it.")

    def prune(self) -> None:
        design = self._document.design
        pruned = self._bench.tasks.run("Pruning", partial(advice.prune, design))
        self._document.edit("prune", pruned)
        removed = len(design.moves) - len(pruned.moves)
        self._bench.say(
            f"Removed {counted(removed, design.method.move_noun)}." if removed else "Nothing is removable.",
        )

    def complete(self, from_empty: bool = False) -> None:
        design = edits.cleared(self._document.design) if from_empty else self._document.design
        self._seed += 1
        done = self._bench.tasks.run("Completing", partial(advice.complete, design, self._seed))
        self._document.edit("start from minimal" if from_empty else "complete", done.design)
        self._bench.say(str(done))

    def scatter(self) -> None:
        density = spin_box("Density", "The share of all moves to make", 0, 100, 40)
        density.setSuffix("%")
        prompts.form(self._bench.window, "Start from random", "Scatter", [density])
        self._bench.edit("start from random", partial(patterns.scattered, density=density.value() / 100))

    def set_tolerance(self) -> None:
        sheet = self._document.design.sheet
        if not isinstance(sheet, Tiling):
            raise InputError("only an imported tiling has a tolerance")
        field = described(QLineEdit(f"{sheet.tolerance:g}"), "Tolerance", "In edge lengths")
        intro = (
            "A motion that strains the links by less than this still counts. 0 takes the coordinates "
            f"as exact, which allows sweeps and Complete. Their digits suggest {sheet.suggested_tolerance:g}."
        )
        prompts.form(self._bench.window, "Tolerance", "Set", [field], intro)
        tolerance = parse_number("the tolerance", field.text())
        self._bench.edit(
            "change of tolerance", lambda design: replace(design, sheet=replace(sheet, tolerance=tolerance))
        )

    def set_title(self) -> None:
        field = described(
            QLineEdit(self._document.design.title), "Title", "Saved with the design, and put into exports"
        )
        prompts.form(self._bench.window, "Title", "Set", [field])
        self._document.edit(
            "change of title", replace(self._document.design, title=printable(field.text()).strip())
        )
