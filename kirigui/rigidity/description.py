"""An analysis in words, the same in the window and on the command line."""

from kirigui.model.design import VOID_REASON
from kirigui.model.graphs import label_count
from kirigui.model.wording import counted
from kirigui.rigidity.analysis import Analysis, CellAnalysis, LinkAnalysis


def headline(analysis: Analysis) -> str:
    if isinstance(analysis, CellAnalysis):
        return f"N {analysis.progress:,} / {len(analysis.is_rigid):,}"
    return f"DOF {analysis.dof:,}"


def lines(analysis: Analysis) -> list[str]:
    design = analysis.design
    used = counted(len(design.moves), design.method.move_noun)
    moves = used if analysis.obstacle else f"{used}, {analysis.minimum}"
    if isinstance(analysis, LinkAnalysis):
        parts = (
            f"{counted(label_count(analysis.pieces), 'piece')}, {counted(analysis.cluster_count, 'cluster')}"
        )
        spare = counted(int(analysis.is_spare.sum()), "redundant link")
        return [moves, f"normalised DOF {analysis.normalised:.3f}", f"{parts}, {spare}"]
    assert isinstance(analysis, CellAnalysis)
    described = [moves, f"N/N_max {analysis.normalised:.3f}, {design.propagation} propagation"]
    if analysis.dof is not None:
        described.append(
            f"DOF {analysis.dof:,}; geometry determines {counted(int(analysis.is_determined.sum()), 'cell')}"
        )
    return described


def caveats(analysis: Analysis) -> list[str]:
    notes = [f"This sheet can never be rigid: {analysis.obstacle}."] if analysis.obstacle else []
    if analysis.dof is None:
        notes.append(f"No DOF is given: {VOID_REASON}.")
    if isinstance(analysis, CellAnalysis) and analysis.is_determined.all() and not analysis.rigid:
        notes.append("It cannot in fact move, but the local rule does not show that.")
    if isinstance(analysis, LinkAnalysis) and len(set(analysis.facts.dof_range)) > 1:
        fewest, most = analysis.facts.dof_range
        notes.append(f"The coordinates are rounded: the DOF runs from {fewest} to {most} with the tolerance.")
    return notes
