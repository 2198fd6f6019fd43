"""Traces the cascades of the origami method, and explains why a quad is flat."""

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints, mask_of
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.methods.origami import inner_quads, quad_neighbours
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.wording import pluralize
from kirigui.rigidity.core.analysis import CascadeAnalysis
from kirigui.rigidity.core.driver import make_moves
from kirigui.rigidity.core.kernels import cascade
from kirigui.rigidity.core.kernels.cascade import CascadeEngine
from kirigui.rigidity.core.solver import Explanation
from kirigui.rigidity.core.wave_tracer import WaveTracer, explain_by_causes
from kirigui.rigidity.origami.engine import engine_after_moves, flat_quads, supporting_moves


@cached_on_instance
def _inner_neighbours(sheet: Sheet) -> Ints:
    """Return each quad's four neighbours, as [quad, 4], with ABSENT for any that is missing or on the rim."""
    around = quad_neighbours(sheet)
    is_inner = mask_of(inner_quads(sheet), sheet.tile_count)
    return np.where((around != ABSENT) & is_inner[around], around, ABSENT).astype(np.int32)


class OrigamiTracer(WaveTracer[CascadeAnalysis]):
    """An `OrigamiTracer` traces and explains how flatness spreads among the quads of a Miura-ori.

    The rule is that, of the four quads beside an inner quad, three flat ones make the fourth flat.
    """

    def _engine_after(self, earlier: Design) -> CascadeEngine:
        """Return an engine that spreads flatness between quads, starting from those flat in `earlier`."""
        sheet = earlier.sheet
        each_quad = np.arange(earlier.move_count, dtype=np.int32).reshape(-1, 1)
        engine = cascade.new_engine(
            each_quad,
            _inner_neighbours(sheet),
            quad_neighbours(sheet),
            cells_are_hyperedges=False,
            one_wave=False,
        )
        make_moves(engine, np.flatnonzero(flat_quads(earlier)))
        return engine

    def _rigid_beyond_rule(self, design: Design) -> Bools:
        """Return a mask of all the quads that cannot bend, even those that nearby ones do not force."""
        return flat_quads(design)

    def explain(self, analysis: CascadeAnalysis, cell: int) -> Explanation:
        """Explain whether quad `cell` is fixed, can bend, or is held flat by nearby or by distant quads."""
        design = analysis.design
        if design.is_made[cell]:
            return Explanation(cell, "This quad is flat because it is fixed.")
        if not analysis.is_rigid[cell]:
            return Explanation(cell, "This quad can bend: nothing that is fixed so far holds it flat.")
        found = self.trace(design)
        if found.causes[cell, 0] != ABSENT:
            reason = "This quad is flat because the other three around one of its neighbours are flat"
            return explain_by_causes(design, found, cell, reason)
        engine, _ = engine_after_moves(design)
        fixed = supporting_moves(engine, np.array([cell]))
        sentence = (
            f"The local rule cannot reach this quad, but {pluralize(len(fixed), 'fixed quad')} (outlined) "
            "hold it flat together, and no fewer of them would."
        )
        return Explanation(cell, sentence, fixed)
