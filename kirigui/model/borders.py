"""A solid frame, or tabs to pull by: more rows and columns around a lattice, left uncut."""

from dataclasses import replace
from enum import StrEnum

import numpy as np

from kirigui.model.arrays import Flags, Ints, mask_of
from kirigui.model.design import Design
from kirigui.model.edits import on_sheet
from kirigui.model.lattice import Lattice
from kirigui.model.patterns import one_site_per_edge
from kirigui.model.uncut import bodies_of


class Border(StrEnum):
    """Where the material is added."""

    FRAME = "a frame all round"
    SIDE_TABS = "tabs left and right"
    END_TABS = "tabs above and below"


def bordered(design: Design, border: Border, width: int, is_held_all_along: bool) -> Design:
    """`width` is in tiles. Each new part is held by a link on every edge, or by just one."""
    old = Lattice.of(design.sheet)
    bottom, right = _margins(old, border, width)
    top, left = _first_fit(old, bottom, right)
    whole = old.blank(top + old.rows + bottom, left + old.cols + right)
    was_present = np.pad(old.is_present, [(top, bottom), (left, right)])
    is_added = _added(was_present, border)
    omit = np.flatnonzero(~(was_present | is_added))
    sheet = replace(whole, omit=frozenset(omit.tolist()))
    shift = old.shift_to(top, left)
    grown = on_sheet(design, sheet, lambda anchors: anchors + shift)
    added = frozenset(np.flatnonzero(is_added).tolist())
    return grown.with_uncut(added).adding(_holding_links(sheet, added, is_held_all_along))


def _margins(sheet: Lattice, border: Border, width: int) -> tuple[int, int]:
    """In rows and columns."""
    tile_width = np.ptp(sheet.whole_corners[0, :, 0])
    columns_per_tile = int(tile_width) // sheet.pitch[0]
    top = 0 if border is Border.SIDE_TABS else width
    left = 0 if border is Border.END_TABS else width * columns_per_tile
    return top, left


def _first_fit(sheet: Lattice, top: int, left: int) -> tuple[int, int]:
    """That place, or the next at which the old sheet can start."""
    choices = [(top, left), (top, left + (left > 0)), (top + 1, left)]
    return next(choice for choice in choices if sheet.block_start(*choice) == choice)


def _added(is_present: Flags, border: Border) -> Flags:
    if border is Border.FRAME:
        from scipy.ndimage import binary_fill_holes

        return np.asarray(~binary_fill_holes(is_present))
    if border is Border.END_TABS:
        return _added(is_present.T, Border.SIDE_TABS).T
    return _left_tab(is_present) | _left_tab(is_present[:, ::-1])[:, ::-1]


def _left_tab(is_present: Flags) -> Flags:
    """Beside the rows that reach furthest out, or nearly."""
    cols = is_present.shape[1]
    firsts = np.where(is_present.any(axis=1), is_present.argmax(axis=1), 2 * cols)
    is_far_out = firsts <= firsts.min() + 1
    tab: Flags = is_far_out[:, None] & (np.arange(cols) < firsts[:, None])
    return tab


def _holding_links(sheet: Lattice, added: frozenset[int], all_along: bool) -> Ints:
    is_added = mask_of(np.array(list(added)), sheet.rows * sheet.cols)[sheet.tile_numbers]
    sites = one_site_per_edge(sheet)
    tiles = sheet.site_tiles[sites]
    is_seam = is_added[tiles].sum(axis=1) == 1
    seam: Ints = sites[is_seam]
    if all_along:
        return seam
    parts = bodies_of(sheet, (added,))[tiles[is_seam][is_added[tiles[is_seam]]]]
    along_each = (seam[parts == part] for part in np.unique(parts))
    return np.array([links[len(links) // 2] for links in along_each], int)
