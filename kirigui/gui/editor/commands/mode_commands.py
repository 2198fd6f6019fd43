"""The commands that choose the mode (the design's method) and the active tool."""

from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, Place
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.methods.registry import DEFINITIONS, why_method_unavailable
from kirigui.model.options.choices import Method


def mode_entries(editor: Editor) -> list[Entry]:
    """Return the menu entries that choose a mode, followed by those that choose a canvas tool.

    A mode is the kind of constraint that the design uses, such as links or fixed angles.
    """
    modes = [
        _mode_command(editor.document, method, key=str(number)) for number, method in enumerate(Method, 1)
    ]
    tools = [_tool_command(editor, tool) for tool in editor.tools]
    return [*modes, SEPARATOR, *tools]


def _mode_command(document: Document, method: Method, key: str) -> Command:
    """Return the command, with the shortcut `key`, that switches the design to `method`.

    A method is the kind of constraint that the design uses, such as links or fixed angles.
    """
    return Command(
        f"mode.{method}",
        DEFINITIONS[method].mode,
        DEFINITIONS[method].tip,
        lambda: document.edit("change of mode", document.design.with_method(method)),
        keys=key,
        needs=[lambda: why_method_unavailable(document.design.sheet, method)],
        is_checked=lambda: document.design.method is method,
        choice="mode",
        place=Place.MODES,
    )


def _tool_command(editor: Editor, tool: Tool) -> Command:
    """Return the command that makes `tool` the editor's active tool."""
    return Command(
        f"tool.{tool.id}",
        tool.label,
        tool.tip,
        partial(editor.set_tool, tool),
        keys=tool.shortcut,
        icon=tool.id,
        needs=[editor.document.condition(tool.why_unavailable)],
        is_checked=lambda: editor.tool is tool,
        choice="tool",
        place=Place.TOOLS,
    )
