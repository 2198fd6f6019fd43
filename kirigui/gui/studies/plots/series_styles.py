"""One scheme for every plot: colour and symbol tell k, and the dash tells the sheet and variant."""

from collections.abc import Sequence
from html import escape

from kirigui.gui.common.palette import Palette
from kirigui.gui.drawing.scene import Symbol
from kirigui.gui.studies.plots.chart_data import Plotted, Style
from kirigui.model.lattice import Lattice
from kirigui.percolation.settings import Setting

PAPER_KS = (1, 2, 5, 10, 25)
SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.TRIANGLE, Symbol.DIAMOND, Symbol.CROSS, Symbol.RING, Symbol.PIN)


def size_of(setting: Setting) -> tuple[int, int]:
    sheet = setting.sheet
    return (sheet.rows, sheet.cols) if isinstance(sheet, Lattice) else (sheet.tile_count, 0)


def size_label(size: tuple[int, int]) -> str:
    return f"{size[0]}×{size[1]}" if size[1] else f"{size[0]} tiles"


def line_label(plotted: Plotted, with_size: bool = True) -> str:
    setting = plotted.series.setting
    label = (
        setting.sheet_label if with_size else setting.sheet_label.removeprefix(size_label(size_of(setting)))
    )
    label = label.strip(", ") or ("rectangle" if not plotted.sweep else "")
    return f"{label} ({plotted.sweep})".strip() if plotted.sweep else label


class SeriesStyles:
    """Made from all the series of a method, so that filtering changes no style."""

    def __init__(self, every: Sequence[Plotted], palette: Palette, with_size: bool = True) -> None:
        self._palette = palette
        self._with_size = with_size
        ks = {plotted.series.setting.k for plotted in every}
        free = [
            slot
            for slot in range(len(ks) + len(PAPER_KS))
            if slot >= len(PAPER_KS) or PAPER_KS[slot] not in ks
        ]
        self._slots = dict(zip(sorted(ks - set(PAPER_KS)), free, strict=False)) | {
            k: i for i, k in enumerate(PAPER_KS)
        }
        largest_first = sorted(every, key=lambda plotted: size_of(plotted.series.setting), reverse=True)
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
        return [
            (f"<i>k</i> = {k}", self.of_k(k)) for k in sorted({plotted.series.setting.k for plotted in shown})
        ]

    def line_legend(self, shown: Sequence[Plotted]) -> list[tuple[str, Style]]:
        styles = {escape(self.label(plotted)): self.of_line(plotted) for plotted in shown}
        return sorted(styles.items(), key=lambda entry: entry[1].dash or 0)
