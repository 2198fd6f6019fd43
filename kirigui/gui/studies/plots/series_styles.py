"""In every plot, colour and symbol tell k, and the dash tells the sheet and variant."""

from collections.abc import Sequence
from html import escape
from itertools import count

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import Symbol
from kirigui.gui.studies.plots.chart_data import Plotted, Style
from kirigui.model.choices import DEFAULT_KS

SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.TRIANGLE, Symbol.DIAMOND, Symbol.CROSS, Symbol.RING, Symbol.PIN)


def size_label(size: tuple[int, int]) -> str:
    return f"{size[0]}×{size[1]}" if size[1] else f"{size[0]} tiles"


def line_label(plotted: Plotted, with_size: bool = True) -> str:
    setting = plotted.series.setting
    label = setting.sheet_label
    if not with_size:
        label = label.removeprefix(size_label(setting.sheet.size))
    label = label.strip(", ")
    if plotted.sweep:
        return f"{label} ({plotted.sweep})".strip()
    return label or "rectangle"


def _slots(ks: set[int]) -> dict[int, int]:
    """The paper's k have fixed places among the colours and symbols, and others take those not in use."""
    slots = {k: slot for slot, k in enumerate(DEFAULT_KS)}
    taken = {slots[k] for k in ks if k in slots}
    free = (slot for slot in count() if slot not in taken)
    return slots | dict(zip(sorted(ks - set(DEFAULT_KS)), free, strict=False))


class SeriesStyles:
    """The style of each series. Made from all those of a method, so that filtering changes none."""

    def __init__(self, every: Sequence[Plotted], palette: Palette, with_size: bool = True) -> None:
        self._palette = palette
        self._with_size = with_size
        self._slots = _slots({plotted.series.setting.k for plotted in every})
        largest_first = sorted(every, key=lambda plotted: plotted.series.setting.sheet.size, reverse=True)
        self._lines = list(dict.fromkeys(map(self.label, largest_first)))

    def label(self, plotted: Plotted) -> str:
        return line_label(plotted, self._with_size)

    def of_k(self, k: int) -> Style:
        slot = self._slots[k]
        hues = self._palette.hues
        return Style(hues[slot % len(hues)], None, SYMBOLS[slot % len(SYMBOLS)])

    def of_line(self, plotted: Plotted) -> Style:
        return Style(self._palette.ink, self._lines.index(self.label(plotted)))

    def of(self, plotted: Plotted) -> Style:
        by_k = self.of_k(plotted.series.setting.k)
        return Style(by_k.colour, self.of_line(plotted).dash, by_k.symbol)

    def k_legend(self, shown: Sequence[Plotted]) -> list[tuple[str, Style]]:
        ks = sorted({plotted.series.setting.k for plotted in shown})
        return [(f"<i>k</i> = {k}", self.of_k(k)) for k in ks]

    def line_legend(self, shown: Sequence[Plotted]) -> list[tuple[str, Style]]:
        styles = {escape(self.label(plotted)): self.of_line(plotted) for plotted in shown}
        return sorted(styles.items(), key=lambda entry: entry[1].dash or 0)
