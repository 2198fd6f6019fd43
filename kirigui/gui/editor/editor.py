"""The canvas with its tools, and the bar below it."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QVBoxLayout, QWidget

from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import described, row
from kirigui.gui.editor.canvas import Canvas
from kirigui.gui.editor.cascade_player import CascadePlayer
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.edit_tool import EditTool
from kirigui.gui.editor.tools.move_tool import MoveTool
from kirigui.gui.editor.tools.outline_tool import OutlineTool
from kirigui.gui.editor.tools.select_tool import SelectTool
from kirigui.gui.editor.tools.tool import Tool
from kirigui.gui.editor.tools.why_tool import WhyTool
from kirigui.model.choices import Method
from kirigui.model.design import Design

OPENING_STEPS = 20


class Editor(QWidget):
    tool_changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document = document
        self.canvas = Canvas()
        self.presenter = presenter = Presenter(self, document, self.canvas)
        self.cascade_player = CascadePlayer(presenter)
        self.edit_tool = EditTool(presenter)
        self.select_tool = SelectTool(presenter)
        self.move_tool = MoveTool(presenter)
        self.why_tool = WhyTool(presenter)
        self.outline_tool = OutlineTool(presenter, tasks)
        self.tools: list[Tool] = [
            self.edit_tool,
            self.select_tool,
            self.move_tool,
            self.outline_tool,
            self.why_tool,
        ]
        self.tool: Tool = self.edit_tool
        self.canvas.use(self.tool)

        self.opening = described(
            QSlider(Qt.Orientation.Horizontal), "Opening", "How far the sheet is drawn opened"
        )
        self.opening.setRange(0, OPENING_STEPS)
        self.opening.setValue(round(presenter.look.opening * OPENING_STEPS))
        self.opening.setFixedWidth(90)
        self.opening.valueChanged.connect(self._open)
        self._opening_row = row([QLabel("Opening"), self.opening], self.opening)
        self._bar = QWidget()
        # Room for two lines, so that a longer message does not move the canvas during a drag.
        self._bar.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 8)
        bar = QHBoxLayout(self._bar)
        bar.setContentsMargins(6, 3, 6, 3)
        for widget in (self.cascade_player, *(tool.bar for tool in self.tools if tool.bar)):
            bar.addWidget(widget, 1)
        bar.addWidget(self._opening_row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self._bar)
        document.changed.connect(self._follow)
        presenter.shown.connect(self._hover_again)
        self._show_bar()

    def use(self, tool: Tool) -> None:
        if tool is not self.tool and tool.suits(self._document.design):
            self.canvas.use(tool)
            self.tool.end()
            self.tool = tool
            self.cascade_player.finish()
            tool.begin()
            tool.hover(None)
            self._show_bar()
        self.tool_changed.emit()

    def _follow(self, before: Design) -> None:
        self.canvas.highlight("hint")
        if self.tool.suits(self._document.design):
            self.tool.design_changed(before)
        else:
            self.use(self.edit_tool)
        self._show_bar()

    def _hover_again(self) -> None:
        """The pointer has not moved, but what lies under it has. A preview would hide a cascade."""
        self.canvas.hover_again(is_busy=self.presenter.stage.moment is not None)

    def _show_bar(self) -> None:
        has_cells = self._document.design.method is not Method.CONNECTION
        for tool in self.tools:
            if tool.bar:
                tool.bar.setVisible(tool is self.tool)
        self.cascade_player.setVisible(has_cells and not self.tool.bar)
        self._opening_row.setVisible(has_cells)
        self._bar.setVisible(has_cells or bool(self.tool.bar))

    def _open(self, value: int) -> None:
        self.canvas.highlight("hint")
        if self.tool is self.move_tool:
            self.move_tool.close_sheet()
        self.presenter.restyle(opening=value / OPENING_STEPS)
