"""The commands that take the sheet's outline from a picture or a letter, and that add a frame or tabs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from kirigui.files import formats
from kirigui.files.formats import Kind
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.gui.common.commands import Command, Entry, Submenu
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import ValueComboBox, spin_box, with_description
from kirigui.gui.drawing.painting.lettering import text_silhouette
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs.borders import Border, bordered
from kirigui.model.designs.edits import outlined, why_no_outline
from kirigui.model.designs.exports import why_no_slits
from kirigui.model.sheets.outlines import Outline
from kirigui.model.wording import pluralize

MAX_LETTERS = 24
MAX_BORDER_WIDTH = 20  # in tiles


class SheetCommands:
    """`SheetCommands` provides the undoable commands that shape the sheet, or add a frame or tabs to it.

    `show_outcome` shows a message until the design changes.
    """

    def __init__(self, editor: Editor, show_outcome: Callable[[str], None]) -> None:
        self._editor = editor
        self._document = editor.document
        self._show_outcome = show_outcome

    def entries(self) -> list[Entry]:
        """Return the "Outline and frame" submenu, as a list of one entry."""
        has_outline = self._document.condition(why_no_outline)
        commands: list[Entry] = [
            Command(
                "sheet.picture",
                "Outline from a &picture…",
                "Leave out the tiles outside an SVG shape, or the dark part of an image",
                self._outline_from_picture,
                needs=[has_outline],
            ),
            Command(
                "sheet.letter",
                "Outline from a &letter…",
                "Leave out the tiles outside a typed letter or word",
                self._outline_from_letter,
                needs=[has_outline],
            ),
            Command(
                "sheet.border",
                "Add a &frame or tabs…",
                "Uncut material around the sheet, to hold it or pull it by",
                self._add_border,
                needs=[self._document.condition(why_no_slits)],
            ),
        ]
        return [Submenu("Outline and &frame", commands)]

    def _outline_from_picture(self) -> None:
        """Ask for an SVG or image file, and omit the tiles outside its shape."""
        offered = formats.of_kind(Kind.OUTLINE)
        path, *_ = prompts.files_to_open(self._editor.window(), "Outline from a picture", "Pictures", offered)
        chosen = formats.by_suffix(Kind.OUTLINE).get(path.suffix.lower(), offered[-1])
        self._apply_outline(partial(chosen.read, path))

    def _outline_from_letter(self) -> None:
        """Ask for a letter or a word, and omit the tiles outside its silhouette."""
        field = with_description(
            QLineEdit(maxLength=MAX_LETTERS), "Letter", "One letter, or a word on a wide sheet"
        )
        intro = "It is made as large as the sheet allows. A letter needs about 12 rows to be readable."
        prompts.run_form(self._editor.window(), "Outline from a letter", "Set", [field], intro)
        silhouette = text_silhouette(field.text())
        self._apply_outline(lambda: silhouette)

    def _apply_outline(self, make_outline: Callable[[], Outline]) -> None:
        """Omit the tiles outside the shape that `make_outline` returns, and report how many are kept.

        The edit is one undo step, and `make_outline` is called on a background thread.
        """
        self._editor.edit("change of outline", lambda design: outlined(design, make_outline()))
        kept = pluralize(self._document.design.sheet.tile_count, "tile")
        self._show_outcome(f"Kept {kept}. For a finer outline, add rows and columns and take it again.")

    def _add_border(self) -> None:
        """Ask for a frame or tabs of uncut material, and add them around the sheet."""
        border = ValueComboBox(
            "Add", "It is one rigid body, and is not cut", {each: str(each) for each in Border}
        )
        width = spin_box(
            "Width in tiles", "Hexagons and triangles may need a row or column more", 1, MAX_BORDER_WIDTH, 1
        )
        held = ValueComboBox(
            "Held by",
            "Click the sites along it to change that",
            {False: "one link", True: "a link on every edge"},
        )
        prompts.run_form(self._editor.window(), "Add a frame or tabs", "Add", [border, width, held])
        change = partial(
            bordered,
            border=border.value,
            width=width.value(),
            is_held_all_along=held.value,
            make_tiling=tiling_from_polygons,
        )
        self._editor.edit("frame" if border.value is Border.FRAME else "tabs", change)
