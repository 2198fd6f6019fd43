"""This module lists the file formats that Qt paints.

Importing it loads no Qt, so the other formats still work where Qt cannot start.
"""

from collections.abc import Callable

from kirigui.files.formats import Format, Kind, lazy_function, register
from kirigui.gui.common.qt_startup import start_without_display


def _qt_writer(target: str) -> Callable[..., None]:
    """Return a file-writing function that starts Qt, and then imports and calls `target`.

    `target` is "module:function" within this package, and gets the function's arguments.
    """
    paint = lazy_function(f"gui.drawing.export.{target}")

    def write(*arguments: object) -> None:
        """Start Qt if it is not running, and pass the arguments to the real writer."""
        start_without_display()
        paint(*arguments)

    return write


PAINTED = (
    Format(Kind.CUT, "pdf", "PDF at 1:1", (".pdf",), _qt_writer("cut_pdf:write_cut_pdf")),
    *(
        Format(Kind.PICTURE, name, name.upper(), (f".{name}",), _qt_writer("picture_files:write_picture"))
        for name in ("png", "svg", "pdf")
    ),
    Format(Kind.ANIMATION, "gif", "GIF", (".gif",), _qt_writer("animation_files:write_gif")),
    Format(Kind.FRAMES, "png", "Numbered frames", write=_qt_writer("animation_files:write_frames")),
)


def register_painted_formats() -> None:
    """Add the formats that Qt paints (cut PDFs, pictures and animations) to the registry of formats."""
    register(*PAINTED)
