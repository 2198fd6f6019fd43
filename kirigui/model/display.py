"""How values show themselves in a notebook. The API supplies the drawing, which lives in the layers above."""

from collections.abc import Callable
from typing import Any

SVG_RENDERERS: dict[type, Callable[[Any], str | None]] = {}


class NotebookDisplay:
    """Has an SVG picture in Jupyter and its like."""

    def _repr_svg_(self) -> str | None:
        draw = SVG_RENDERERS.get(type(self))
        return draw(self) if draw else None
