"""The formats that Qt paints. Listing them loads no Qt, so the others work where it cannot start."""

from collections.abc import Callable

from kirigui.files.formats import Format, Kind, late, register
from kirigui.gui.common.qt_startup import start_without_display


def _painted(target: str) -> Callable[..., None]:
    paint = late(f"gui.drawing.export.{target}")

    def write(*arguments: object) -> None:
        start_without_display()
        paint(*arguments)

    return write


PAINTED = (
    Format(Kind.CUT, "pdf", "PDF at 1:1", (".pdf",), _painted("cut_pdf:write_cut_pdf")),
    *(
        Format(Kind.PICTURE, name, name.upper(), (f".{name}",), _painted("picture_files:write_picture"))
        for name in ("png", "svg", "pdf")
    ),
    Format(Kind.ANIMATION, "gif", "GIF", (".gif",), _painted("animation_files:write_gif")),
    Format(Kind.FRAMES, "png", "Numbered frames", write=_painted("animation_files:write_frames")),
)


def register_painted_formats() -> None:
    register(*PAINTED)
