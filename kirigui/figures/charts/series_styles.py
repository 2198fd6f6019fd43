"""Colour and symbol tell k, or else the size. The dash tells all that is left."""

from collections.abc import Sequence
from html import escape
from itertools import count

from kirigui.figures.charts.chart_data import Plotted, Style
from kirigui.figures.charts.palette import Palette, Symbol
from kirigui.model.options.choices import DEFAULT_KS, ColourBy

SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.TRIANGLE, Symbol.DIAMOND, Symbol.CROSS, Symbol.RING, Symbol.PIN)


def size_label(size: tuple[int, int]) -> str:
    return f"{size[0]}×{size[1]}" if size[1] else f"{size[0]} tiles"


def line_label(plotted: Plotted, with_size: bool = True, with_k: bool = False) -> str:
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
    text = escape(label)
    return f"<i>k</i>{text[1:]}" if text.startswith("k = ") else text


def _slots(ks: set[int]) -> dict[int, int]:
    """The paper's k have fixed places among the colours and symbols, and others take those not in use."""
    slots = {k: slot for slot, k in enumerate(DEFAULT_KS)}
    taken = {slots[k] for k in ks if k in slots}
    free = (slot for slot in count() if slot not in taken)
    return slots | dict(zip(sorted(ks - set(DEFAULT_KS)), free, strict=False))


class SeriesStyles:
    """The style of each series. Colours are made from `every`, so that filtering changes none."""

    def __init__(
        self,
        every: Sequence[Plotted],
        shown: Sequence[Plotted],
        palette: Palette,
        colour_by: ColourBy,
        with_size: bool,
        with_k: bool,
    ) -> None:
        """`with_size` and `with_k` are false for what is on an axis, or the same throughout."""
        self._palette = palette
        self._shown = shown
        self.is_by_k = colour_by is ColourBy.K
        self._with_size = with_size and self.is_by_k
        self._with_k = with_k and not self.is_by_k
        settings = [plotted.series.setting for plotted in every]
        self._k_slots = _slots({setting.k for setting in settings})
        self._sizes = sorted({setting.sheet.size for setting in settings})
        largest_first = sorted(shown, key=lambda plotted: plotted.series.setting.sheet.size, reverse=True)
        self._lines = list(dict.fromkeys(map(self.label, largest_first)))

    def label(self, plotted: Plotted) -> str:
        """What its dash tells."""
        return line_label(plotted, self._with_size, self._with_k)

    def of_points(self, plotted: Plotted) -> Style:
        setting = plotted.series.setting
        slot = self._k_slots[setting.k] if self.is_by_k else self._sizes.index(setting.sheet.size)
        hues = self._palette.hues
        return Style(hues[slot % len(hues)], None, SYMBOLS[slot % len(SYMBOLS)])

    def of_line(self, plotted: Plotted) -> Style:
        return Style(self._palette.ink, self._lines.index(self.label(plotted)))

    def of(self, plotted: Plotted) -> Style:
        points = self.of_points(plotted)
        return Style(points.colour, self.of_line(plotted).dash, points.symbol)

    def colour_legend(self) -> list[tuple[str, Style]]:
        entries: dict[tuple[int, ...], tuple[str, Style]] = {}
        for plotted in self._shown:
            setting = plotted.series.setting
            size = setting.sheet.size
            key, text = (
                ((setting.k,), f"<i>k</i> = {setting.k}") if self.is_by_k else (size, size_label(size))
            )
            entries[key] = text, self.of_points(plotted)
        return [entries[key] for key in sorted(entries)]

    def line_legend(self) -> list[tuple[str, Style]]:
        styles = {self.label(plotted): self.of_line(plotted) for plotted in self._shown}
        return [(as_html(label), styles[label]) for label in self._lines]

    def legend(self) -> list[tuple[str, Style]]:
        return [*self.colour_legend(), *self.line_legend()]
