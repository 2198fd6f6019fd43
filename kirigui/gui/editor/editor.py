"""The editor widget: the canvas, its tools, and the bar of controls below it."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QVBoxLayout, QWidget

from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets.controls import row, scale_font, with_description
from kirigui.gui.editor.canvas import Canvas
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.players.bend_player import BendPlayer
from kirigui.gui.editor.players.cascade_player import CascadePlayer
from kirigui.gui.editor.players.opening_player import OpeningPlayer
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.symmetry_choice import SymmetryChoice
from kirigui.gui.editor.tools.edit_tool import EditTool
from kirigui.gui.editor.tools.outline_tool import OutlineTool
from kirigui.gui.editor.tools.pull_tool import PullTool
from kirigui.gui.editor.tools.select_tool import SelectTool
from kirigui.gui.editor.tools.tool import Tool
from kirigui.gui.editor.tools.uncut_tool import UncutTool
from kirigui.gui.editor.tools.why_tool import WhyTool
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.designs.exports import why_no_creases
from kirigui.model.designs.scope import Scope
from kirigui.rigidity.solvers import has_cascades

OPENING_STEPS = 20  # the steps of the slider that sets how far open cells or origami are drawn
MAX_NOTE_SCALE = 1.2  # a larger font in the bar's messages would be clipped


class Editor(QWidget):
    """The `Editor` is the widget that holds the design's canvas, its mouse tools and its playback controls.

    One tool is active at a time, and it is always one that is available for the current design.
    """

    tool_changed = Signal()

    def __init__(self, document: Document, tasks: TaskRunner) -> None:
        super().__init__()
        self.document = document
        self._tasks = tasks
        self.canvas = Canvas()
        presenter = Presenter(self, document, self.canvas)
        self.presenter = presenter
        self.cascade_player = CascadePlayer(presenter)
        self.bend_player = BendPlayer(presenter)
        self.symmetry = SymmetryChoice(presenter)
        self.edit_tool = EditTool(presenter, self.symmetry)
        self.select_tool = SelectTool(presenter)
        self.opening_player = OpeningPlayer(presenter)
        self.opening_player.started.connect(self._switch_to_pull_tool)  # must precede PullTool's slot
        self.pull_tool = PullTool(presenter, self.opening_player)
        self.why_tool = WhyTool(presenter)
        self.outline_tool = OutlineTool(presenter, self.symmetry, tasks)
        self.tools: list[Tool] = [
            self.edit_tool,
            self.select_tool,
            self.pull_tool,
            self.outline_tool,
            UncutTool(presenter, self.symmetry, tasks),
            self.why_tool,
        ]
        self.tool: Tool = self.edit_tool
        # The tool to go back to after the opening player has switched to the Pull tool.
        self._tool_to_restore: Tool | None = None
        self.canvas.set_tool(self.tool)

        self.opening = with_description(
            QSlider(Qt.Orientation.Horizontal), "Opening", "How far the sheet is drawn opened, or unfolded"
        )
        self.opening.setRange(0, OPENING_STEPS)
        self.opening.setValue(round(presenter.view_options.opening * OPENING_STEPS))
        self.opening.setFixedWidth(90)
        self.opening.valueChanged.connect(self._on_opening_slider_changed)
        self._lay_out()
        self.scale_text(1)
        document.changed.connect(self._on_design_changed)
        presenter.shown.connect(self._refresh_hover)
        presenter.view_options_changed.connect(self._update_bar)
        self.symmetry.changed.connect(self._refresh_hover)
        self.opening_player.rewound.connect(self.close_sheet)
        self._update_bar()

    def _lay_out(self) -> None:
        """Put the canvas above a bar of the playback controls, the tools' controls and the Opening slider."""
        self._opening_row = row([QLabel("Opening"), self.opening], self.opening)
        self._bar = QWidget()
        bar = QHBoxLayout(self._bar)
        bar.setContentsMargins(6, 3, 6, 3)
        for widget in (
            self.cascade_player,
            self.opening_player,
            *(tool.bar for tool in self.tools if tool.bar),
        ):
            bar.addWidget(widget, 1)
        self._bar_layout = bar
        bar.addWidget(self.bend_player)
        bar.addWidget(self._opening_row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 1)
        layout.addWidget(self._bar)

    @property
    def scope(self) -> Scope:
        """The limits on edits: the selected rectangle of tiles, if any, and the symmetry to keep."""
        return Scope(self.select_tool.block, self.symmetry.value)

    def edit(self, name: str, change: Callable[[Design], Design], merge_key: object = None) -> None:
        """Compute `change(design)` in the background, and apply the result as the undo step `name`.

        The call returns when the edit is done. Consecutive edits with the same `merge_key` object, other than
        None, merge into one undo step.
        """
        design = self.document.design
        self.document.edit(name, self._tasks.run(name.capitalize(), lambda _: change(design)), merge_key)

    def edit_block(self, name: str, change: Callable[[Design], Design], block: Block | None) -> None:
        """Apply `change`, an edit of the rectangle of tiles `block`, as an undo step called `name`.

        Its effect is repeated in the rectangle's mirrored or rotated copies under the chosen symmetry. If
        `block` is None, the change is applied as it is.
        """
        scope = Scope(block, self.symmetry.value)
        self.edit(
            name, lambda design: scope.symmetrized_edit(design, change(design)) if block else change(design)
        )

    def select(self, block: Block) -> None:
        """Switch to the Select tool, and select the rectangle of tiles `block`."""
        self.set_tool(self.select_tool)
        self.select_tool.select(block)
        self.select_tool.hover(None)

    def scale_text(self, factor: float) -> None:
        """Set the text of the canvas and of the bar's messages to `factor` times its usual size."""
        for widget in (self.canvas, self.why_tool.sentence):
            scale_font(widget, factor)
        for note in (self.pull_tool.message, self.opening_player.note):
            scale_font(note, min(factor, MAX_NOTE_SCALE))
        # The bar is at least two lines high, so that a longer message does not move the canvas during a drag.
        self._bar.setMinimumHeight(2 * self.canvas.fontMetrics().lineSpacing() + 8)

    def set_tool(self, tool: Tool) -> None:
        """Make `tool` the active tool, unless it is unavailable for the current design."""
        self._tool_to_restore = None
        if tool is not self.tool and not tool.why_unavailable(self.document.design):
            self.canvas.set_tool(tool)
            self.tool.deactivate()
            self.tool = tool
            self.cascade_player.finish()
            tool.activate()
            tool.hover(None)
            self._update_bar()
        self.tool_changed.emit()

    def close_sheet(self) -> None:
        """Return the sheet to its rest pose, and go back to the tool in use before an opening was played."""
        self.bend_player.stop()
        if self._tool_to_restore:
            self.set_tool(self._tool_to_restore)
        elif self.tool is self.pull_tool:
            self.pull_tool.close_sheet()

    def _switch_to_pull_tool(self) -> None:
        """Activate the Pull tool while an opening motion is played, and remember the previous tool."""
        if self.tool is not self.pull_tool:
            previous = self.tool
            self.set_tool(self.pull_tool)
            self._tool_to_restore = previous

    def _on_design_changed(self, before: Design) -> None:
        """Clear the Hint command's rings, and update the active tool and the controls below the canvas.

        `before` is the previous design. A tool that does not suit the new one gives way to the Edit tool.
        """
        self.canvas.highlight("hint")
        tool = self._tool_to_restore or self.tool
        if tool.why_unavailable(self.document.design):
            self.set_tool(self.edit_tool)
        elif tool is not self.tool:
            self.set_tool(tool)
        else:
            tool.on_design_changed(before)
        self._update_bar()

    def _refresh_hover(self) -> None:
        """Update the tool's hover preview, because what lies under the pointer has changed.

        No preview is shown while the spread of rigidity is being animated, since it would hide the animation.
        """
        self.canvas.refresh_hover(hide_preview=self.presenter.transient.cascade_frame is not None)

    def _update_bar(self) -> None:
        """Show only those controls below the canvas that apply to the design and the active tool."""
        can_cascade = has_cascades(self.document.design.method)
        can_deploy = not why_no_deployment(self.document.design)
        has_opening = self.presenter.artist.has_opening
        for tool in self.tools:
            if tool.bar:
                tool.bar.setVisible(tool is self.tool)
        self.cascade_player.setVisible(can_cascade and not self.tool.bar)
        self._bar_layout.setStretchFactor(self.opening_player, 0 if self.tool.bar else 1)
        self.opening_player.setVisible(can_deploy)
        self.opening_player.note.setVisible(not self.tool.bar)
        self.bend_player.setVisible(not why_no_creases(self.document.design))
        self._opening_row.setVisible(has_opening)
        has_bar = can_cascade or can_deploy or has_opening or bool(self.tool.bar)
        self._bar.setVisible(has_bar and not self.presenter.view_options.hides_answer)

    def _on_opening_slider_changed(self, value: int) -> None:
        """Redraw the rotating squares or the origami opened by the fraction `value / OPENING_STEPS`.

        Any pose that the user has dragged the sheet into is discarded.
        """
        self.canvas.highlight("hint")
        if self.tool is self.pull_tool:
            self.pull_tool.close_sheet()
        self.presenter.update_view_options(opening=value / OPENING_STEPS)
