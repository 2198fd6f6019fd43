"""What a design can be exported as, for the window and the command line alike."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kirigui.files import matrices
from kirigui.files.cutting import writers
from kirigui.model.errors import InputError


@dataclass(frozen=True)
class Format:
    name: str
    write: Callable[[Any, Path], None]
    needs_qt: bool = False


# Qt is imported late, so that files which need none can be written where it cannot start.
def _write_cut_pdf(plan: Any, path: Path) -> None:
    from kirigui.gui.drawing.cut_pdf import write_cut_pdf

    write_cut_pdf(plan, path)


def _write_picture(scene: Any, path: Path) -> None:
    from kirigui.gui.drawing.picture_files import write_picture

    write_picture([scene], path)


CUTS = {
    ".svg": Format("SVG", writers.write_svg),
    ".dxf": Format("DXF", writers.write_dxf),
    ".pdf": Format("PDF at 1:1", _write_cut_pdf, needs_qt=True),
}
PICTURES = {
    suffix: Format(suffix[1:].upper(), _write_picture, needs_qt=True) for suffix in (".png", ".svg", ".pdf")
}
ANALYSIS = {
    ".mtx": Format("Rigidity matrix, Matrix Market", matrices.write_matrix_market),
    ".mat": Format("Rigidity matrix, MATLAB", matrices.write_matrix_mat),
    ".graphml": Format("Tile graph, GraphML", matrices.write_graphml),
}


def check_suffix(known: Mapping[str, object] | list[str], path: Path) -> str:
    if (suffix := path.suffix.lower()) not in known:
        raise InputError(
            f"cannot tell what to write to {path.name!r}: its name should end in {', '.join(known)}"
        )
    return suffix


def choose(formats: Mapping[str, Format], path: Path) -> Format:
    return formats[check_suffix(formats, path)]


def names(formats: Mapping[str, Format]) -> dict[str, str]:
    return {suffix: format_.name for suffix, format_ in formats.items()}
