"""`kirigui export` writes a design in the format that the flags or the file's name ask for."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from kirigui.commands.console.terminal import print_notice, progress_bar
from kirigui.files import formats
from kirigui.files.exporters.cutting.plan import plan_cuts, plan_test_strip, width_in_edges
from kirigui.files.formats import Format, Kind
from kirigui.files.native.designs import load_design
from kirigui.mechanics.bodies.poses import PosedDesign, why_too_large
from kirigui.mechanics.deployment.result import deploy
from kirigui.mechanics.deployment.verdicts import jamming_warning
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import Folded, check_is_linked, why_no_creases
from kirigui.model.errors import InputError
from kirigui.model.methods.miura import Fold
from kirigui.model.options.choices import Dialect
from kirigui.model.options.cut_options import PRESETS, CutOptions
from kirigui.model.options.overlays import DEPLOYMENT_OVERLAYS, Overlay
from kirigui.model.wording import parse_number, split_list
from kirigui.rigidity.solvers import analyze, why_no_cascades


def run(options: Namespace) -> None:
    """Carry out `kirigui export`: choose the format by the flags or the name of --out, and write it."""
    out = Path(options.out)
    if options.test_strip:
        _write_cut_file(None, out, options)
        return
    if not options.design:
        raise InputError("name the design to export (see `kirigui export --help`)")
    design = load_design(options.design)
    if options.dialect:
        formats.by_id(Kind.TILING, Dialect.named(options.dialect)).write(design, out)
    elif options.frames:
        _write_animation(design, formats.of_kind(Kind.FRAMES)[0], out, options)
    elif (options.picture or options.overlay) and not _is_animation(out):
        _write_picture(design, out, options)
    else:
        _write_by_suffix(design, out, options)


def _is_animation(out: Path) -> bool:
    """Return whether the path has the suffix of an animation format."""
    return out.suffix.lower() in formats.by_suffix(Kind.ANIMATION)


def _write_by_suffix(design: Design, out: Path, options: Namespace) -> None:
    """Write the design in the format that the suffix of `out` implies.

    For a design that has creases, an origami format wins over any other with the same suffix.
    """
    others = formats.EXPORT_KINDS
    kinds = (*others, Kind.ORIGAMI) if why_no_creases(design) else (Kind.ORIGAMI, *others)
    chosen = formats.for_path(out, *kinds)
    if chosen.kind is Kind.ORIGAMI:
        chosen.write(_folded(design, options), out)
    elif chosen.kind is Kind.CUT:
        _write_cut_file(design, out, options)
    elif chosen.kind is Kind.PICTURE:
        _write_picture(design, out, options)
    elif chosen.kind is Kind.ANIMATION:
        _write_animation(design, chosen, out, options)
    elif chosen.kind is Kind.POSE:
        check_is_linked(design)
        chosen.write(PosedDesign(design, design.sheet.closed_pose), out)
    else:
        chosen.write(design, out)


def _parse_opening(options: Namespace) -> float:
    """Return --opening, how far open to show the sheet, or raise InputError unless it is from 0 to 1."""
    opening = parse_number("--opening", options.opening)
    if not 0 <= opening <= 1:
        raise InputError(f"--opening must be from 0 to 1, not {opening:g}")
    return opening


def _folded(design: Design, options: Namespace) -> Folded:
    """Return the origami design folded as --opening says (0 steepest, 1 flattest), scaled by --tile-mm.

    Raises InputError if the design has no creases, or if a flag for cut files is given.
    """
    if reason := why_no_creases(design):
        raise InputError(reason)
    for name in ("width_mm", "hinge_mm", "kerf_mm", "relief_mm", "preset", "page"):
        if getattr(options, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} is for cut files; size origami with --tile-mm")
    return Folded(design, Fold.opened(_parse_opening(options)), _cut_options(design, options).tile)


def _write_picture(design: Design, out: Path, options: Namespace) -> None:
    """Write a picture of the design to `out`, with the layers of marks that --overlay names.

    The suffix of `out` gives the format.
    """
    # The drawing modules are imported late, so that other exports need not wait for them.
    from kirigui.gui.drawing.design_scene import design_scene
    from kirigui.gui.drawing.scene import ViewOptions

    names = split_list(" ".join(options.overlay or []))
    view_options = ViewOptions(overlays=frozenset(map(Overlay.named, names)), opening=_parse_opening(options))
    chosen = formats.for_path(out, Kind.PICTURE)
    can_deploy = not (why_no_deployment(design) or why_too_large(design.sheet))
    deployment = deploy(design) if can_deploy and view_options.overlays & DEPLOYMENT_OVERLAYS else None
    scene = design_scene(design, analyze(design), view_options, deployment=deployment)
    chosen.write([scene], out)


def _write_animation(design: Design, chosen: Format, out: Path, options: Namespace) -> None:
    """Write an animation of rigidity spreading from neighbour to neighbour, in the format `chosen`.

    Raises InputError if rigidity does not spread like that in the design.
    """
    from kirigui.gui.drawing.animations import cascade_animation
    from kirigui.gui.drawing.scene import ViewOptions

    if reason := why_no_cascades(design):
        raise InputError(f"{reason}; `kirigui deploy --out FILE.gif` animates the opening")
    animation = cascade_animation(design, ViewOptions(opening=_parse_opening(options)))
    with progress_bar("Drawing") as report:
        chosen.write(replace(animation, width=options.size_px), out, report)


def _cut_options(design: Design | None, options: Namespace) -> CutOptions:
    """Return the tile, hinge and kerf sizes in mm and the page for a cutter's file.

    Flags override --preset, and that overrides the options saved in the design except for their tile size.
    `design` is None for a test strip of hinge widths.
    """
    lengths: dict[str, Any] = {}
    for name in ("tile", "width", "hinge", "kerf", "relief"):
        typed = getattr(options, f"{name}_mm")
        if typed is not None:
            lengths[name] = parse_number(f"--{name}-mm", typed)
    if "width" in lengths:
        if design is None:
            raise InputError("--width-mm is for a design; give a test strip --tile-mm")
        if not lengths["width"] > 0:
            raise InputError(f"the finished width must be above 0 mm, not {lengths['width']:g}")
        lengths["tile"] = lengths.pop("width") / width_in_edges(design)
    saved = design and design.cut
    if saved:
        lengths.setdefault("tile", saved.tile)
    start = PRESETS.get(options.preset) or saved or CutOptions()
    return replace(start, page=options.page or start.page, **lengths)


def _write_cut_file(design: Design | None, out: Path, options: Namespace) -> None:
    """Write the paths for a cutter to `out`, and print warnings and a summary.

    They cut out the design, or a test strip of hinge widths if `design` is None.
    """
    measurements = _cut_options(design, options)
    chosen = formats.for_path(out, Kind.CUT)
    plan = plan_cuts(design, measurements) if design else plan_test_strip(measurements)
    chosen.write(plan, out)
    for warning in plan.warnings(for_pdf=chosen.suffix == ".pdf"):
        print_notice(warning)
    if design and (jam := jamming_warning(design)):
        print_notice(jam)
    print(plan.summary() if design else f"{plan.title}. {plan.summary()}")
