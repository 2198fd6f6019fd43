"""The middle of the window: the tools, the canvas, and what a lesson or a presentation adds to them."""

from PySide6.QtCore import QPoint, QSize
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from kirigui.gui.common.commands import Commands, Place
from kirigui.gui.common.widgets.controls import row
from kirigui.gui.editor.readout_panel import ReadoutPanel
from kirigui.gui.shell.bars import context_menu, strip_menu, tool_strip
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.teaching.lesson_panel import LessonPanel

SMALLEST = QSize(560, 240)


class Workspace(QWidget):
    """The buttons of the two menus on its strip are lit while those have something turned on."""

    def __init__(
        self, commands: Commands, area: CanvasArea, lesson: LessonPanel, symmetry: QMenu, overlays: QMenu
    ) -> None:
        super().__init__()
        self._commands = commands
        self._area = area
        self._lesson = lesson
        self._menus = (symmetry, overlays)
        self._is_presenting = False
        self.setMinimumSize(SMALLEST)  # or a lesson and a long bar would push the window off the screen
        editor = area.editor
        self.readout = ReadoutPanel(editor.presenter, is_line=True)
        self.readout.hide()
        self.symmetry_button = strip_menu("symmetry", symmetry, "Symmetry: mirror or rotate every edit")
        self.overlay_button = strip_menu("overlays", overlays, "Overlays: what is loose, and what is spare")
        self.strip = tool_strip(commands, [self.symmetry_button, self.overlay_button])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.readout)
        layout.addWidget(row([self.strip, area, lesson], area, spacing=0), 1)
        editor.canvas.menu_asked.connect(self._show_menu)
        for signal in (editor.symmetry.changed, editor.presenter.look_changed, editor.document.changed):
            signal.connect(self._light_buttons)
        area.watching_changed.connect(self._show_readout)

    def present(self, is_presenting: bool, text_scale: float, small_scale: float) -> None:
        self._is_presenting = is_presenting
        self.strip.setVisible(not is_presenting)
        self.readout.scale_text(text_scale)
        self._lesson.scale_text(text_scale)
        self._area.editor.scale_text(small_scale)
        self._area.player.scale_text(small_scale)
        self._show_readout()

    def _show_readout(self) -> None:
        self.readout.setVisible(self._is_presenting and not self._area.is_watching)

    def _light_buttons(self) -> None:
        editor = self._area.editor
        presenter = editor.presenter
        self.symmetry_button.setChecked(editor.symmetry.scope.is_symmetric)
        self.overlay_button.setChecked(bool(presenter.look.overlays & presenter.artist.overlays))

    def _show_menu(self, at: QPoint) -> None:
        places = Place.CONTEXT | Place.SELECTION if self._area.editor.select_tool.block else Place.CONTEXT
        context_menu(self, self._commands, places, self._menus).popup(at)
