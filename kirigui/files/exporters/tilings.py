"""Export of a design as vertices.txt and constraints.txt, for the simulators kirigami_sim and PyKirigami."""

from typing import BinaryIO

import numpy as np

from kirigui.files.disk import AnyPath, atomic_write, make_folder
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import check_is_linked
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Dialect

VERTICES = "vertices.txt"
CONSTRAINTS = "constraints.txt"


def export_tiling(design: Design, folder: AnyPath, dialect: Dialect) -> None:
    """Write a design's tiles and links into `folder`, as vertices.txt and constraints.txt.

    `dialect` is the simulator that will read them: kirigami_sim (x y, counting from 1) or PyKirigami (x y z,
    counting from 0). The folder is created if it is missing. For PyKirigami, a link between corners that lie
    apart raises `InputError`.
    """
    check_is_linked(design)
    sheet = design.sheet
    if dialect is Dialect.PYKIRIGAMI and sheet.is_bar[design.moves].any():
        raise InputError("PyKirigami has no bars: it would pull their ends together. Use kirigami_sim")
    points = sheet.points
    corner_numbers = np.broadcast_to(np.arange(points.shape[1]), points.shape[:2])
    if dialect is Dialect.PYKIRIGAMI:
        points = np.dstack([points, np.zeros(points.shape[:2])])
        if sheet.has_rows:  # a lattice lists corners clockwise, and PyKirigami's own files do not
            points = points[:, ::-1]
            corner_numbers = corner_numbers[:, ::-1]
    links = sheet.sites[np.sort(design.moves)].copy()
    linked_tiles = links[:, ::2]
    linked_corners = links[:, 1::2]
    links[:, 1::2] = corner_numbers[linked_tiles, linked_corners]
    links += dialect.first_number
    tiles = [tile[:count].ravel().tolist() for tile, count in zip(points, sheet.corner_counts, strict=True)]
    target = make_folder(folder)
    # The two writes are nested, so that neither file is replaced unless both could be written.
    with atomic_write(target / VERTICES) as vertices, atomic_write(target / CONSTRAINTS) as constraints:
        _write_rows(vertices, tiles)
        _write_rows(constraints, links.tolist())


def _write_rows(handle: BinaryIO, rows: list[list[float]]) -> None:
    """Write each row as a line of numbers at full precision, separated by spaces."""
    for row in rows:
        line = " ".join(repr(number).removesuffix(".0") for number in row)
        handle.write(f"{line}\n".encode())
    handle.flush()  # so that a full disk shows before either file is replaced
