"""The set-up of matplotlib: this package's settings, a lock for threads, and embedded fonts."""

import base64
import contextlib
import io
import string
import threading
import warnings
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from kirigui.figures.charts.palette import Symbol
from kirigui.model.options.cut_options import MM_PER_INCH

PNG_DPI = 600
POINTS_PER_MM = 72 / MM_PER_INCH
FONT = "DejaVu Sans"  # it comes with matplotlib, and may be embedded
FONT_FILES = {"normal": "DejaVuSans.ttf", "oblique": "DejaVuSans-Oblique.ttf"}
USUAL_LETTERS = frozenset(string.printable + "×−′’≤χν⁻⁰¹²³⁴⁵⁶⁷⁸⁹")  # so that one subset serves most figures
SETTINGS: dict[str, Any] = {
    "font.family": FONT,
    "mathtext.fontset": "dejavusans",
    "pdf.fonttype": 42,  # TrueType: journals refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "kirigui",
    "agg.path.chunksize": 20_000,
}
MARKERS = {
    Symbol.DOT: "o",
    Symbol.SQUARE: "s",
    Symbol.TRIANGLE: "^",
    Symbol.DIAMOND: "D",
    Symbol.CROSS: "X",
    Symbol.RING: "v",
    Symbol.PIN: "P",
}

_lock = threading.RLock()  # matplotlib's settings and its parser of formulas are global


class PrintFigure(Figure):
    """A matplotlib `Figure` of an exact size in millimetres, which a notebook can show without pyplot."""

    def __init__(self, width_mm: float, height_mm: float) -> None:
        super().__init__(figsize=(width_mm / MM_PER_INCH, height_mm / MM_PER_INCH))
        FigureCanvasAgg(self)

    def _repr_svg_(self) -> str:
        """Return the figure as SVG, for Jupyter to display."""
        return self.as_bytes("svg").decode()

    def as_bytes(self, kind: str, dpi: float = PNG_DPI, title: str = "", note: str = "") -> bytes:
        """Return the figure as the contents of a file, where `kind` is "png", "svg" or "pdf".

        The title and the note go only into the file's metadata. No date does, so the output is reproducible.
        """
        described = {"Title": title, "Subject" if kind == "pdf" else "Description": note}
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind, {})
        buffer = io.BytesIO()
        with matplotlib_settings():
            metadata = {key: text for key, text in described.items() if text} | undated
            self.savefig(buffer, format=kind, dpi=dpi, metadata=metadata)
        return _embed_fonts(buffer.getvalue().decode()).encode() if kind == "svg" else buffer.getvalue()


@contextlib.contextmanager
def matplotlib_settings() -> Iterator[None]:
    """Apply this package's matplotlib settings in place of the user's, for one thread at a time."""
    with _lock, matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # in a sweep's name; it shows as a box
        yield


def _embed_fonts(svg: str) -> str:
    """Return the SVG with the fonts embedded, subset to the characters that it needs.

    By itself, matplotlib either only names the font or draws the text as outlines.
    """
    letters = frozenset(unescape(svg)) | USUAL_LETTERS
    return svg.replace("</style>", f"{_font_faces(letters)}</style>", 1)


@lru_cache(maxsize=4)
def _font_faces(letters: frozenset[str]) -> str:
    """Return CSS @font-face rules that embed the upright and oblique fonts, subset to these letters."""
    from fontTools import subset, ttLib

    faces = []
    for slant, name in FONT_FILES.items():
        path = Path(matplotlib.get_data_path(), "fonts", "ttf", name)
        with ttLib.TTFont(path, recalcTimestamp=False) as font:
            options = subset.Options(hinting=False, layout_features=[])
            options.drop_tables += ["FFTM", "MATH", "GPOS", "GSUB", "GDEF", "kern"]
            subsetter = subset.Subsetter(options)
            subsetter.populate(text="".join(letters))
            subsetter.subset(font)
            font.flavor = "woff"
            data = io.BytesIO()
            font.save(data)
        source = f"url(data:font/woff;base64,{base64.b64encode(data.getvalue()).decode()})"
        faces.append(f"@font-face{{font-family:'{FONT}';font-style:{slant};src:{source}}}")
    return "".join(faces)
