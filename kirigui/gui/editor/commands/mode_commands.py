"""Choosing the method and the tool."""

from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, Place
from kirigui.gui.editor.document import Document
from kirigui.gui.editor.editor import Editor
from kirigui.gui.editor.tools.tool import Tool
from kirigui.model.methods.registry import DEFINITIONS, why_method_unavailable
from kirigui.model.options.choices import Method


def mode_entries(editor: Editor) -> list[Entry]:
    modes = [_mode(editor.document, method, key=str(number)) for number, method in enumerate(Method, 1)]
    tools = [_tool(editor, tool) for tool in editor.tools]
    return [*modes, SEPARATOR, *tools]


def _mode(document: Document, method: Method, key: str) -> Command:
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


def _tool(editor: Editor, tool: Tool) -> Command:
    return Command(
        f"tool.{tool.id}",
        tool.label,
        tool.tip,
        partial(editor.use, tool),
        keys=tool.shortcut,
        icon=tool.id,
        needs=[editor.document.condition(tool.why_unavailable)],
        is_checked=lambda: editor.tool is tool,
        choice="tool",
        place=Place.TOOLS,
    )
