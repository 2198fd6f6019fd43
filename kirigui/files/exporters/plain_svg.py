"""SVG in true millimetres, with no transforms and no groups, which the most programs agree on."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from kirigui.files.disk import AnyPath, write_text
from kirigui.model.arrays import Floats
from kirigui.model.wording import printable


class Stroke(NamedTuple):
    """Lines that become one unfilled path."""

    name: str
    colour: str
    paths: Iterable[Floats]


def is_closed(path: Floats) -> bool:
    return bool((path[0] == path[-1]).all())


def distinct_points(path: Floats) -> Floats:
    return path[:-1] if is_closed(path) else path


def _number(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")


def _path_data(path: Floats) -> str:
    points = [f"{_number(x)} {_number(y)}" for x, y in distinct_points(path).tolist()]
    ending = "Z" if is_closed(path) else ""
    return f"M{'L'.join(points)}{ending}"


def write_plain_svg(
    path: AnyPath, extent: Iterable[float], title: str, description: str, strokes: list[Stroke], pen: float
) -> None:
    width, height = map(_number, extent)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}">',
        f"<title>{escape(printable(title), quote=False)}</title>",
        f"<desc>{description}</desc>",
    ]
    for name, colour, paths in strokes:
        if data := " ".join(map(_path_data, paths)):
            lines.append(f'<path id="{name}" fill="none" stroke="{colour}" stroke-width="{pen}" d="{data}"/>')
    write_text(path, "\n".join([*lines, "</svg>\n"]))
