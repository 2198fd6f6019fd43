"""Messages about a traced drawing: why it is not a pattern of tiles, or what to beware of in the result."""

import numpy as np

from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.planar_graph import segment_lengths
from kirigui.model.arrays import Complexes
from kirigui.model.designs.design import Design
from kirigui.model.wording import pluralize

PLAUSIBLE_SIZE_RANGE = (5, 5000)  # mm
MAX_COLLINEAR_FRACTION = 0.25  # of the hinges
MAX_UNUSED_FRACTION = 0.5  # of the length of all lines
NOT_TILES = "it is not rigid tiles on hinges"
BUCKLING = (
    "Such patterns, like rows of parallel slits, work by bending or buckling, which kirigui does not model"
)


def why_unreadable(
    faces: Faces, used: Complexes, unused: Complexes, largest_hinge: float, is_own_file: bool
) -> str:
    """Return the reason why a drawing is not a pattern of rigid tiles on hinges, or "" if it is one.

    `faces` has the tiles and hinges that were found. `used` and `unused` are the segments [segment, end] that
    do and do not bound a tile. `largest_hinge` is the widest hinge that was looked for, in mm. A single plate
    is accepted only if kirigui wrote the drawing (`is_own_file`).
    """
    collinear = sum(hinge.is_collinear for hinge in faces.hinges) / 2  # each is found from both sides
    if collinear > MAX_COLLINEAR_FRACTION * (len(faces.hinges) - collinear):
        return f"{NOT_TILES}: its slits are broken off in line, where no others meet. {BUCKLING}"
    unused_length = segment_lengths(faces.segments_inside(unused)).sum()
    is_mostly_unused = unused_length > MAX_UNUSED_FRACTION * (unused_length + segment_lengths(used).sum())
    if is_mostly_unused or (len(faces) < 2 and len(unused)):
        cause = f"most of its slits enclose no tile, even with hinges of {largest_hinge:.3g} mm"
        return f"{NOT_TILES}: {cause}. {BUCKLING}"
    if len(faces) == 1 and not is_own_file:
        return (
            f"it is one plate, so {NOT_TILES}: it has no slits, and a hole counts as one only if it is "
            "straight, and narrower than about a tenth of a tile"
        )
    return "" if len(faces) else "its lines enclose no tile"


def tracing_warnings(
    design: Design, hinges: list[Hinge], unused: Complexes, largest_hinge: float
) -> list[str]:
    """Return warnings about a design found in a drawing: unused lines, no links, curves or an odd size.

    `unused` has the segments [segment, end] that bound no tile, and `largest_hinge` is the widest hinge that
    was looked for, in mm.
    """
    warnings = []
    if len(unused):
        warnings.append(
            f"{segment_lengths(unused).sum():,.1f} mm of its lines bound no tile, and were left out."
        )
    if not hinges:
        warnings.append(f"No slit stops within {largest_hinge:.3g} mm of another cut, so there are no links.")
    if curved := sum(hinge.uncertainty > 0 for hinge in hinges):
        warnings.append(
            f"Slits curve towards {pluralize(curved, 'hinge')}, whose places are estimates. "
            "A motion that needs them exact may be missed."
        )
    size = np.ptp(design.sheet.points, axis=(0, 1)).max()
    if size != np.clip(size, *PLAUSIBLE_SIZE_RANGE):
        warnings.append(f"It is {size:,.1f} mm across, so its unit may be wrong.")
    return warnings
