"""What to tell someone of a traced drawing: why it is no pattern of tiles, or what to beware of."""

import numpy as np

from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.hinges import Hinge
from kirigui.files.importers.tracing.network import lengths
from kirigui.model.arrays import Complexes
from kirigui.model.designs.design import Design
from kirigui.model.wording import pluralize

LIKELY_SIZES = (5, 5000)  # mm
MOST_IN_LINE = 0.25  # of the hinges
MOST_UNUSED = 0.5  # of the length of all lines
NOT_TILES = "it is not rigid tiles on hinges"
BUCKLING = (
    "Such patterns, like rows of parallel slits, work by bending or buckling, which kirigui does not model"
)


def why_unreadable(faces: Faces, used: Complexes, unused: Complexes, largest: float, is_ours: bool) -> str:
    in_line = sum(hinge.is_in_line for hinge in faces.hinges) / 2  # each is found from both sides
    if in_line > MOST_IN_LINE * (len(faces.hinges) - in_line):
        return f"{NOT_TILES}: its slits are broken off in line, where no others meet. {BUCKLING}"
    unused_length = lengths(faces.holding(unused)).sum()
    is_mostly_unused = unused_length > MOST_UNUSED * (unused_length + lengths(used).sum())
    if is_mostly_unused or (len(faces) < 2 and len(unused)):
        cause = f"most of its slits enclose no tile, even with hinges of {largest:.3g} mm"
        return f"{NOT_TILES}: {cause}. {BUCKLING}"
    if len(faces) == 1 and not is_ours:
        return (
            f"it is one plate, so {NOT_TILES}: it has no slits, and a hole counts as one only if it is "
            "straight, and narrower than about a tenth of a tile"
        )
    return "" if len(faces) else "its lines enclose no tile"


def cautions_for(design: Design, hinges: list[Hinge], unused: Complexes, largest: float) -> list[str]:
    cautions = []
    if len(unused):
        cautions.append(f"{lengths(unused).sum():,.1f} mm of its lines bound no tile, and were left out.")
    if not hinges:
        cautions.append(f"No slit stops within {largest:.3g} mm of another cut, so there are no links.")
    if curved := sum(hinge.doubt > 0 for hinge in hinges):
        cautions.append(
            f"Slits curve towards {pluralize(curved, 'hinge')}, whose places are estimates. "
            "A motion that needs them exact may be missed."
        )
    size = np.ptp(design.sheet.points, axis=(0, 1)).max()
    if size != np.clip(size, *LIKELY_SIZES):
        cautions.append(f"It is {size:,.1f} mm across, so its unit may be wrong.")
    return cautions
