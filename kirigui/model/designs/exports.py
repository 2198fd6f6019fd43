"""Which files a design can be exported as, by what its method declares, and the reasons where it cannot."""

from dataclasses import dataclass

from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.methods.definition import Export
from kirigui.model.methods.miura import Fold


@dataclass(frozen=True)
class Folded:
    """The input of the origami exporters: a design, its stage of folding, and the edge length in mm."""

    design: Design
    fold: Fold
    edge_mm: float


def why_no_links(design: Design) -> str | None:
    """Return why the design's links cannot be exported (as a mesh, tiling, matrix or graph), or None.

    The reason is always that its method does not use links.
    """
    if Export.LINKAGE in design.definition.exports:
        return None
    return f"that export is of links, and a design in the {design.method} method has none"


def check_is_linked(design: Design) -> None:
    """Raise InputError unless the design's links can be exported."""
    if reason := why_no_links(design):
        raise InputError(reason)


def why_no_slits(design: Design) -> str | None:
    """Return why the design has nothing to cut or to leave uncut, or None if it has."""
    if Export.CUT_FILE in design.definition.exports:
        return None
    usual_reason = f"a design in the {design.method} method has no cut pattern of its own"
    return design.definition.no_cut_reason or usual_reason


def why_no_creases(design: Design) -> str | None:
    """Return why the design has no creases to export or to fold along, or None if it has."""
    if Export.CREASES in design.definition.exports:
        return None
    return f"that is for origami, and a design in the {design.method} method has no creases"
