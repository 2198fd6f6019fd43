"""The connection method, in which a move pins two rigid tiles together at a corner."""

from typing import Any

import numpy as np

from kirigui.model.arrays import ABSENT, Floats, Ints, positions_in
from kirigui.model.errors import InputError
from kirigui.model.methods.definition import PAPER_STUDY, Export, MethodDefinition, PaperFit
from kirigui.model.methods.moves import MoveKey, MoveSet, integer_array, missing_number_message
from kirigui.model.options.choices import Rule
from kirigui.model.sheets.lattice import ANCHOR_STEPS, Lattice
from kirigui.model.sheets.sheet import Sheet


class LinksKey(MoveKey):
    """Reads and writes a design file's "links" list, whose entries are [tile, corner, tile, corner]."""

    name = "links"
    entry_noun = "link"
    wrong_method_message = "the {method} method has no links"

    def encode(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the links at the site indices `moves`, as sorted [tile, corner, tile, corner] lists."""
        return sorted(sheet.topology.links_at(moves).tolist())

    def decode(self, sheet: Sheet, entries: list[Any]) -> Ints:
        """Return the site index of each [tile, corner, tile, corner] entry, or raise InputError."""
        links = [list(link) for link in entries]
        if wrong := [link for link in links if len(link) != 4]:
            raise InputError(f"link {wrong[0]}: expected [tile, corner, tile, corner]")
        sites = sheet.topology.find_sites(integer_array(links).reshape(-1, 4))
        if (sites == ABSENT).any():
            link = links[int(np.argmax(sites == ABSENT))]
            raise InputError(f"link {link}: {_why_no_site(sheet, link)}")
        return sites


LINKS = LinksKey()


class SiteMoves(MoveSet):
    """The possible moves of the connection method: move i links the two tile corners at site i."""

    keys = (LINKS,)
    are_links = True

    def unmet_requirement(self, sheet: Sheet) -> str | None:
        """Return "a flat sheet, not a tube" for an error message if the sheet is a tube, or else None."""
        return "a flat sheet, not a tube" if sheet.is_tube else None

    def count(self, sheet: Sheet) -> int:
        """Return the number of places on the sheet where a link can go."""
        return len(sheet.sites)

    def places(self, sheet: Sheet) -> Floats:
        """Return the midpoint of each possible link's two tile centres, as [link, xy] in edge lengths."""
        between_tiles: Floats = sheet.centres[sheet.site_tiles].mean(axis=1)
        return between_tiles

    def anchors(self, sheet: Lattice) -> Ints:
        """Return the integer point that identifies each possible link, as [link, xy].

        It lies a quarter of the way along the edge that the two tiles share, from the link's end of it.
        """
        near_ends = sheet.site_ends(sheet.integer_corners)[:, 0]
        by_edge = near_ends.reshape(-1, 2, 2)
        far_ends = by_edge[:, ::-1].reshape(-1, 2)
        return (3 * near_ends + far_ends) * (ANCHOR_STEPS // 4)

    def tile_places(self, sheet: Lattice) -> Ints:
        """Return the two tiles of each possible link, as [link, 2, (row, column)]."""
        return sheet.places[sheet.site_tiles]

    def touched(self, sheet: Sheet) -> Ints:
        """Return the indices of the two tiles of each possible link, as [link, 2]."""
        return sheet.site_tiles

    def written(self, sheet: Sheet, moves: Ints) -> list[Any]:
        """Return the link at each of the site indices `moves`, in order, as [tile, corner, tile, corner]."""
        return list(sheet.topology.links_at(moves).tolist())

    def clusters_joined(self, clusters: list[int]) -> list[int]:
        """Return the rigid clusters at a link's two ends unchanged, even if they are the same one.

        A run that picks links by the product of the two cluster sizes counts such a cluster twice.
        """
        return clusters


def _why_no_site(sheet: Sheet, link: list[int]) -> str:
    """Return why the sheet cannot have `link`, a design file's [tile, corner, tile, corner], as a message."""
    for number, corner in (link[:2], link[2:]):
        tile = positions_in(sheet.tile_numbers, np.array([number]))[0]
        if tile == ABSENT:
            return missing_number_message("tile", sheet.tile_numbers, number)
        if not 0 <= corner < sheet.corner_counts[tile]:
            return f"tile {number} has no corner {corner}; they run from 0 to {sheet.corner_counts[tile] - 1}"
    if link[0] == link[2]:
        return f"it joins tile {link[0]} to itself"
    tiles = positions_in(sheet.tile_numbers, np.array(link[::2]))
    ends = sheet.corners[tiles, link[1::2]]
    if np.allclose(ends[0], ends[1]):
        return f"tiles {link[0]} and {link[2]} touch there, but share no edge"
    return f"corner {link[1]} of tile {link[0]} and corner {link[3]} of tile {link[2]} do not meet"


CONNECTION = MethodDefinition(
    moves=SiteMoves(),
    counts_cells=False,
    has_p_prime=False,
    rules=(Rule.MOST, Rule.LEAST, Rule.PRODUCT),
    exports=(Export.CUT_FILE, Export.LINKAGE),
    studies=(PAPER_STUDY,),
    published=PaperFit(slope=-0.89),
    move_noun="link",
    mode="Links",
    tip="Link rigid tiles at their corners (the paper’s connection method)",
    prompt="Click near the end of a slit to link its two tiles there.",
)
