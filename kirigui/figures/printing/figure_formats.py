"""The formats of printed figures. Listing them loads no matplotlib."""

from kirigui.files.formats import Format, Kind, late, register

FIGURES = tuple(
    Format(Kind.FIGURE, name, name.upper(), (f".{name}",), late("figures.printing.figure_files:write_figure"))
    for name in ("pdf", "svg", "png")
)

register(*FIGURES)
