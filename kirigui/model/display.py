"""The hook through which values draw themselves in a notebook.

Drawing lives in the layers above this one, so `kirigui.notebook` fills `SVG_RENDERERS`.
"""

from collections.abc import Callable
from typing import Any

SVG_RENDERERS: dict[type, Callable[[Any], str | None]] = {}


class NotebookDisplay:
    """A mixin that gives a value an SVG picture in Jupyter, if `SVG_RENDERERS` lists its class."""

    def _repr_svg_(self) -> str | None:
        """Return the value as SVG text for Jupyter, or None if it has no picture."""
        draw = SVG_RENDERERS.get(type(self))
        return draw(self) if draw else None
