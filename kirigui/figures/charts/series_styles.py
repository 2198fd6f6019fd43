"""The labels and styles of plotted series.

Colour and symbol show k, or the sheet's size if the user prefers. The dash pattern shows every other
difference.
"""

from collections.abc import Sequence
from html import escape
from itertools import count

from kirigui.figures.charts.chart_data import PlottedSeries, Style
from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.model.options.choices import DEFAULT_KS, ColourBy

SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.TRIANGLE, Symbol.DIAMOND, Symbol.CROSS, Symbol.RING, Symbol.PIN)


def size_label(size: tuple[int, int]) -> str:
    """Return a sheet's size as text: "20×20" for (rows, columns), or "37 tiles" for (tile count, 0)."""
    return f"{size[0]}×{size[1]}" if size[1] else f"{size[0]} tiles"


def series_label(plotted: PlottedSeries, with_size: bool = True, with_k: bool = False) -> str:
    """Return a plain-text label for a series of runs, such as "k = 2, 20×20 (sweep name)".

    It names the sheet and any unusual options. The flags add the sheet's size and k, the number of candidate
    moves per step. A label that would be empty is "rectangle".
    """
    setting = plotted.series.setting
    sheet = setting.sheet_label
    if not with_size:
        sheet = sheet.removeprefix(size_label(setting.sheet.size))
    parts = [f"k = {setting.k}" if with_k else "", sheet.strip(", ")]
    label = ", ".join(filter(None, parts))
    if plotted.sweep:
        return f"{label} ({plotted.sweep})".strip()
    return label or "rectangle"


def as_html(label: str) -> str:
    """Escape a plain-text legend label as HTML, putting the k of a leading "k = " in italics."""
    text = escape(label)
    return f"<i>k</i>{text[1:]}" if text.startswith("k = ") else text


def _style_indices(ks: set[int]) -> dict[int, int]:
    """Map each k (number of candidate moves per step) to an index into the plot's colours and symbols.

    The values in `DEFAULT_KS` have fixed indices, and are always in the result. Any other value takes the
    lowest index that no value in `ks` has.
    """
    indices = {k: index for index, k in enumerate(DEFAULT_KS)}
    taken = {indices[k] for k in ks if k in indices}
    free = (index for index in count() if index not in taken)
    return indices | dict(zip(sorted(ks - set(DEFAULT_KS)), free, strict=False))


class SeriesStyles:
    """The style of each series of runs in one chart, and the legend that explains those styles.

    Colour and symbol show either k (candidate moves per step) or the sheet's size. The dash pattern shows
    every other difference.
    """

    def __init__(
        self,
        all_series: Sequence[PlottedSeries],
        shown: Sequence[PlottedSeries],
        palette: Palette,
        colour_by: ColourBy,
        with_size: bool,
        with_k: bool,
    ) -> None:
        """Assign colours from `all_series`, so that filtering changes none, and dashes from those `shown`.

        `with_size` or `with_k` is False if that quantity is on an axis or is the same throughout, and so
        needs no dash pattern.
        """
        self._palette = palette
        self._shown = shown
        self.is_by_k = colour_by is ColourBy.K
        self._with_size = with_size and self.is_by_k
        self._with_k = with_k and not self.is_by_k
        settings = [plotted.series.setting for plotted in all_series]
        self._k_indices = _style_indices({setting.k for setting in settings})
        self._sizes = sorted({setting.sheet.size for setting in settings})
        largest_first = sorted(shown, key=lambda plotted: plotted.series.setting.sheet.size, reverse=True)
        self._line_labels = list(dict.fromkeys(map(self.label, largest_first)))

    def label(self, plotted: PlottedSeries) -> str:
        """Return the plain-text legend label of the series' dash pattern.

        It names the sheet and the sweep, and the size or k (candidate moves per step) if neither colour nor
        an axis shows that.
        """
        return series_label(plotted, self._with_size, self._with_k)

    def point_style(self, plotted: PlottedSeries) -> Style:
        """Return the series' colour and symbol, with no line."""
        setting = plotted.series.setting
        index = self._k_indices[setting.k] if self.is_by_k else self._sizes.index(setting.sheet.size)
        hues = self._palette.hues
        return Style(hues[index % len(hues)], None, SYMBOLS[index % len(SYMBOLS)])

    def line_style(self, plotted: PlottedSeries) -> Style:
        """Return a style with the series' dash pattern, in the palette's text colour and with no symbol."""
        return Style(self._palette.ink, self._line_labels.index(self.label(plotted)))

    def full_style(self, plotted: PlottedSeries) -> Style:
        """Return the series' colour, symbol and dash pattern together."""
        points = self.point_style(plotted)
        return Style(points.colour, self.line_style(plotted).dash, points.symbol)

    def colour_legend(self) -> list[tuple[str, Style]]:
        """Return a legend entry (HTML, style) for each colour shown, in order of the value that it means.

        That is either k, the number of candidate moves per step, or the sheet's size.
        """
        entries: dict[tuple[int, ...], tuple[str, Style]] = {}
        for plotted in self._shown:
            setting = plotted.series.setting
            size = setting.sheet.size
            key, text = (
                ((setting.k,), f"<i>k</i> = {setting.k}") if self.is_by_k else (size, size_label(size))
            )
            entries[key] = text, self.point_style(plotted)
        return [entries[key] for key in sorted(entries)]

    def line_legend(self) -> list[tuple[str, Style]]:
        """Return a legend entry (HTML, style) for each dash pattern shown, the largest sheet first."""
        styles = {self.label(plotted): self.line_style(plotted) for plotted in self._shown}
        return [(as_html(label), styles[label]) for label in self._line_labels]

    def legend(self) -> list[tuple[str, Style]]:
        """Return the legend entries (HTML, style) for the colours, and then those for the dash patterns."""
        return [*self.colour_legend(), *self.line_legend()]
