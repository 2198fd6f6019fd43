"""The commands that set a design's propagation rule, tolerance and title."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit

from kirigui.gui.common.commands import Command, Entry, requires
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import number_field, with_description
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs.design import exact_unavailable_message
from kirigui.model.options.choices import Propagation
from kirigui.model.sheets.tiling import NO_TOLERANCE_REASON, Tiling
from kirigui.model.wording import parse_number, printable


class DesignCommands:
    """`DesignCommands` provides the undoable menu commands that change a design's three settings.

    They are its title, its tolerance (how far imported coordinates may be wrong), and its propagation (the
    rule for deducing which tiles and holes are forced to be rigid).
    """

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._document = editor.document

    def entries(self) -> list[Entry]:
        """Return the menu entries for Exact propagation, Tolerance and Title."""
        return [
            Command(
                "design.exact",
                "E&xact propagation",
                "Count as rigid all that geometry determines",
                self._toggle_exact,
                keys="Shift+X",
                needs=[self._why_no_exact],
                is_checked=self._is_exact,
            ),
            Command(
                "design.tolerance",
                "To&lerance…",
                "How far an imported tiling's coordinates are trusted",
                self._set_tolerance,
                needs=[requires(lambda: self._document.design.sheet.has_tolerance, NO_TOLERANCE_REASON)],
            ),
            Command("design.title", "T&itle…", "Name the design", self._set_title),
        ]

    def _is_exact(self) -> bool:
        """Return whether the design counts as rigid every tile or hole that geometry forces to be so.

        The alternative counts only those that a local rule deduces from rigid neighbours.
        """
        return self._document.design.propagation is Propagation.EXACT

    def _why_no_exact(self) -> str | None:
        """Return why the design cannot use exact propagation, or None if it can.

        That option counts as rigid every tile or hole that geometry forces, not only those that a local rule
        finds.
        """
        design = self._document.design
        if Propagation.EXACT not in design.definition.propagations:
            return f"the {design.definition.mode} mode has no propagation to choose"
        # Finding a void takes time, so this waits until the sheet's analysis has looked for one.
        if self._document.same_sheet_analysis and design.sheet.has_void:
            return exact_unavailable_message(design.sheet)
        return None

    def _toggle_exact(self) -> None:
        """Switch how the design deduces which tiles and holes are rigid, as one undo step.

        "Exact" finds all that geometry forces, and "full" repeats a rule on neighbours until it finds no
        more.
        """
        propagation = Propagation.FULL if self._is_exact() else Propagation.EXACT
        self._editor.edit("change of propagation", lambda design: replace(design, propagation=propagation))

    def _set_tolerance(self) -> None:
        """Ask how far the imported tiling's coordinates may be wrong, in edge lengths, and set that."""
        sheet = Tiling.of(self._document.design.sheet)
        field = number_field("Tolerance", "In edge lengths", f"{sheet.tolerance:g}")
        suggested = sheet.precision.suggested_tolerance
        intro = (
            "A motion that strains the links by less than this still counts. 0 takes the coordinates "
            f"as exact, which allows sweeps and Complete. Their digits suggest {suggested:g}."
        )
        prompts.run_form(self._editor.window(), "Tolerance", "Set", [field], intro)
        tolerance = parse_number("the tolerance", field.text())
        self._editor.edit(
            "change of tolerance", lambda design: replace(design, sheet=replace(sheet, tolerance=tolerance))
        )

    def _set_title(self) -> None:
        """Ask the user for the design's title, and apply it as an undo step."""
        tip = "Saved with the design, and put into exports"
        field = with_description(QLineEdit(self._document.design.title), "Title", tip)
        prompts.run_form(self._editor.window(), "Title", "Set", [field])
        title = printable(field.text()).strip()
        self._document.edit("change of title", replace(self._document.design, title=title))
