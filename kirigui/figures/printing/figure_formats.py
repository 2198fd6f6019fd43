"""The formats of printed figures. Listing them loads no matplotlib."""

from kirigui.files.formats import Format, Kind, lazy_function, register

FIGURES = tuple(
    Format(
        Kind.FIGURE,
        name,
        name.upper(),
        (f".{name}",),
        lazy_function("figures.printing.figure_files:write_figure"),
    )
    for name in ("pdf", "svg", "png")
)

register(*FIGURES)
