"""The main window's central widget: the tool strip, the canvas, and the lesson panel."""

from PySide6.QtCore import QPoint, QSize
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from kirigui.gui.common.commands import CommandRegistry, Place
from kirigui.gui.common.widgets.controls import row
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.shell.toolbars import make_context_menu, make_menu_button, make_tool_strip
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.teaching.lesson_panel import LessonPanel

MIN_SIZE = QSize(560, 240)


class Workspace(QWidget):
    """The `Workspace` is the window's central widget: a vertical toolbar, the canvas and the lesson panel.

    The menus `symmetry` and `overlays` are offered on that toolbar and in the context menu. Presentation mode
    hides the toolbar, and shows the design's results on one line at the top.
    """

    def __init__(
        self,
        commands: CommandRegistry,
        area: CanvasArea,
        lesson: LessonPanel,
        symmetry: QMenu,
        overlays: QMenu,
    ) -> None:
        super().__init__()
        self._commands = commands
        self._area = area
        self._lesson = lesson
        self._menus = (symmetry, overlays)
        self._is_presenting = False
        self.setMinimumSize(MIN_SIZE)  # otherwise a lesson and a long bar push the window off screen
        editor = area.editor
        self.readout = ReadoutPanel(editor.presenter, is_single_line=True)
        self.readout.hide()
        self.symmetry_button = make_menu_button("symmetry", symmetry, "Symmetry: mirror or rotate every edit")
        self.overlay_button = make_menu_button(
            "overlays", overlays, "Overlays: what is loose, and what is spare"
        )
        self.strip = make_tool_strip(commands, [self.symmetry_button, self.overlay_button])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.readout)
        layout.addWidget(row([self.strip, area, lesson], area, spacing=0), 1)
        editor.canvas.context_menu_requested.connect(self._show_context_menu)
        for signal in (
            editor.symmetry.changed,
            editor.presenter.view_options_changed,
            editor.document.changed,
        ):
            signal.connect(self._update_menu_buttons)
        area.watching_changed.connect(self._update_readout_visibility)

    def set_presenting(self, is_presenting: bool, text_scale: float, small_scale: float) -> None:
        """Enter or leave presentation mode, and scale the text by the given factors.

        `text_scale` applies to the line of results and the lesson, and `small_scale` to the editor and the
        replay of runs.
        """
        self._is_presenting = is_presenting
        self.strip.setVisible(not is_presenting)
        self.readout.scale_text(text_scale)
        self._lesson.scale_text(text_scale)
        self._area.editor.scale_text(small_scale)
        self._area.player.scale_text(small_scale)
        self._update_readout_visibility()

    def _update_readout_visibility(self) -> None:
        """Show the line of the design's results in presentation mode, unless a run is being replayed."""
        self.readout.setVisible(self._is_presenting and not self._area.is_watching)

    def _update_menu_buttons(self) -> None:
        """Check the toolbar's Symmetry and Overlays buttons while their menus have something turned on."""
        editor = self._area.editor
        presenter = editor.presenter
        self.symmetry_button.setChecked(editor.symmetry.scope.is_symmetric)
        self.overlay_button.setChecked(bool(presenter.view_options.overlays & presenter.artist.overlays))

    def _show_context_menu(self, position: QPoint) -> None:
        """Open the canvas's context menu at a screen position, with commands for any selection."""
        places = Place.CONTEXT | Place.SELECTION if self._area.editor.select_tool.block else Place.CONTEXT
        make_context_menu(self, self._commands, places, self._menus).popup(position)
