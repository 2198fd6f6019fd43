"""Writing SVG in true millimetres, with no transforms or groups, so that most programs read it alike."""

from collections.abc import Iterable
from html import escape
from typing import NamedTuple

from kirigui.files.disk import AnyPath, write_text
from kirigui.model.arrays import Floats
from kirigui.model.wording import printable


class SvgPath(NamedTuple):
    """An `SvgPath` is a set of polylines that is written as one unfilled <path> element."""

    name: str  # the element's id
    colour: str
    paths: Iterable[Floats]  # each is [point, (x, y)]


def is_closed(path: Floats) -> bool:
    """Return whether a polyline, as [point, (x, y)], ends on its first point."""
    return bool((path[0] == path[-1]).all())


def without_closing_point(path: Floats) -> Floats:
    """Return the points of a polyline, without the last one if that repeats the first."""
    return path[:-1] if is_closed(path) else path


def _format_number(value: float) -> str:
    """Format a number to four decimals, without trailing zeros."""
    return f"{value:z.4f}".rstrip("0").rstrip(".")


def _path_data(path: Floats) -> str:
    """Return a polyline as SVG path data, such as "M0 0L1 0L1 1Z"."""
    points = [f"{_format_number(x)} {_format_number(y)}" for x, y in without_closing_point(path).tolist()]
    ending = "Z" if is_closed(path) else ""
    return f"M{'L'.join(points)}{ending}"


def write_plain_svg(
    path: AnyPath,
    extent: Iterable[float],
    title: str,
    description: str,
    strokes: list[SvgPath],
    stroke_width: float,
) -> None:
    """Write groups of coloured polylines (`strokes`) as an SVG file with no transforms.

    The page's `extent` (width, height) and all lengths are in mm. `description` goes into <desc> unescaped.
    """
    width, height = map(_format_number, extent)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}">',
        f"<title>{escape(printable(title), quote=False)}</title>",
        f"<desc>{description}</desc>",
    ]
    for name, colour, paths in strokes:
        if data := " ".join(map(_path_data, paths)):
            lines.append(
                f'<path id="{name}" fill="none" stroke="{colour}" stroke-width="{stroke_width}" d="{data}"/>'
            )
    write_text(path, "\n".join([*lines, "</svg>\n"]))
