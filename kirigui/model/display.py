"""The hook through which values draw themselves in a notebook.

Drawing lives in the layers above this one, so `kirigui.notebook` fills `SVG_RENDERERS`.
"""

from collections.abc import Callable
from typing import Any

SVG_RENDERERS: dict[type, Callable[[Any], str | None]] = {}


class NotebookDisplay:
    """A mixin that gives a value an SVG picture in Jupyter, if a renderer is listed for its class."""

    def _repr_svg_(self) -> str | None:
        draw = SVG_RENDERERS.get(type(self))
        return draw(self) if draw else None
