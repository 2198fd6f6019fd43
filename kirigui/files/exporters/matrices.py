"""Export of a linked design's rigidity matrix and graph of tiles, for analysis in other programs."""

from typing import Any

import numpy as np

from kirigui.files.disk import AnyPath, atomic_write
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import check_is_linked
from kirigui.model.wording import printable
from kirigui.rigidity.links.solver import analyze_links

# Written into the files, to explain the matrix.
LAYOUT = (
    "Columns: (u, v, omega) of each tile about its centre, in tile order; lengths in edges, y downwards.\n"
    "Rows: x then y for each pin, and one for each bar, in the order of the design file's links."
)


def _sites_in_file_order(design: Design) -> Ints:
    """Return the design's links as indices into `design.sheet.sites`, in the order of a design file.

    That order is by (tile, corner, tile, corner). A design that is not made of links raises `InputError`.
    """
    check_is_linked(design)
    links = design.sheet.sites[design.moves]
    order = np.lexsort(links.T[::-1])  # lexsort takes its first key last
    return design.moves[order]


def rigidity_matrix(design: Design) -> Any:
    """Return the sparse rigidity matrix of a linked design, in its closed pose.

    Each tile has three columns: its twist (u, v, ω) about its centre. Each pin has two rows (x, then y),
    and each bar (a link between corners that lie apart) has one, in the order of the design file's links. The
    result is a SciPy sparse array, and its nullity is the design's DOF.

    >>> import kirigui
    >>> rigidity_matrix(kirigui.new_design(1, 2).with_links([[0, 1, 1, 0]])).shape
    (2, 6)
    """
    from kirigui.rigidity.links.constraints import LinkConstraints

    constraints = LinkConstraints.at_sites(design.sheet, _sites_in_file_order(design))
    has_first_row = np.ones_like(constraints.is_bar)
    has_second_row = ~constraints.is_bar
    is_used = np.column_stack([has_first_row, has_second_row]).ravel()
    matrix = constraints.jacobian(design.sheet.closed_pose)[is_used]
    matrix.eliminate_zeros()
    return matrix


def write_matrix_market(design: Design, path: AnyPath) -> None:
    """Write the design's rigidity matrix as a Matrix Market file."""
    from scipy.io import mmwrite

    with atomic_write(path) as handle:
        mmwrite(handle, rigidity_matrix(design).tocoo(), comment=LAYOUT, symmetry="general")


def write_matrix_mat(design: Design, path: AnyPath) -> None:
    """Write the design's rigidity matrix `A` as a MATLAB file, with its links, tiles and tile centres."""
    from scipy.io import savemat

    variables = {
        "A": rigidity_matrix(design).tocsc(),
        "links": np.array(design.links, float).reshape(-1, 4),
        "tiles": design.sheet.tile_numbers.astype(float),
        "centres": design.sheet.centres,
        "layout": LAYOUT,
    }
    with atomic_write(path) as handle:
        savemat(handle, variables, do_compression=True)


def write_graphml(design: Design, path: AnyPath) -> None:
    """Write the design as a GraphML multigraph, with a node for each tile and an edge for each link."""
    import networkx

    sites = _sites_in_file_order(design)
    sheet = design.sheet
    analysis = analyze_links(design)
    graph = networkx.MultiGraph(name=printable(design.title), dof=analysis.dof)
    tiles = sheet.tile_numbers.tolist()
    centres = sheet.centres.tolist()
    clusters = sheet.tile_numbers[analysis.rigidity.clusters].tolist()
    pieces = analysis.pieces.tolist()
    for tile, (x, y), cluster, piece in zip(tiles, centres, clusters, pieces, strict=True):
        graph.add_node(tile, x=x, y=y, cluster=cluster, piece=piece)
    for number, (site, link) in enumerate(zip(sites, design.links, strict=True)):
        tile, corner, other_tile, other_corner = link
        kind = "bar" if sheet.is_bar[site] else "pin"
        is_redundant = bool(analysis.is_spare[site])
        graph.add_edge(
            tile,
            other_tile,
            number,
            source_corner=corner,
            target_corner=other_corner,
            kind=kind,
            redundant=is_redundant,
        )
    writer = networkx.GraphMLWriter(graph)
    _lowercase_booleans(writer.xml)
    with atomic_write(path) as handle:
        writer.dump(handle)


def _lowercase_booleans(root: Any) -> None:
    """Change networkx's "True" and "False" to the lower case that GraphML needs, in place.

    `root` is the ElementTree element of the whole document.
    """
    keys = {key.get("id") for key in root.iter("key") if key.get("attr.type") == "boolean"}
    for value in root.iter("data"):
        if value.get("key") in keys:
            value.text = value.text.lower()
