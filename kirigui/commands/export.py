"""`kirigui export`: a design written in the format that the flags or the file's name ask for."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from kirigui.commands.terminal import progress_bar, say
from kirigui.files import formats
from kirigui.files.cutting.options import PRESETS, CutOptions
from kirigui.files.cutting.plan import plan_cuts, plan_test_strip
from kirigui.files.designs import load_design
from kirigui.files.formats import Format, Kind
from kirigui.gui.drawing.animations import cascade_animation
from kirigui.gui.drawing.design_scene import design_scene
from kirigui.gui.drawing.scene import Look
from kirigui.model.choices import Dialect
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.overlays import Overlay
from kirigui.model.wording import parse_number, split_list
from kirigui.rigidity.solvers import analyze


def run(options: Namespace) -> None:
    out = Path(options.out)
    if options.test_strip:
        _cut(None, formats.for_path(out, Kind.CUT), out, options)
        return
    if not options.design:
        raise InputError("name the design to export (see `kirigui export --help`)")
    design = load_design(options.design)
    chosen = _format(out, options)
    if chosen.kind is Kind.CUT:
        _cut(design, chosen, out, options)
    elif chosen.kind is Kind.PICTURE:
        chosen.write([design_scene(design, analyze(design), _look(options))], out)
    elif chosen.kind in (Kind.ANIMATION, Kind.FRAMES):
        with progress_bar("Drawing") as report:
            chosen.write(cascade_animation(design, Look()), out, report)
    else:
        chosen.write(design, out)


def _format(out: Path, options: Namespace) -> Format:
    if options.dialect:
        return formats.by_id(Kind.TILING, Dialect.named(options.dialect))
    if options.frames:
        return formats.of_kind(Kind.FRAMES)[0]
    is_animation = out.suffix.lower() in formats.by_suffix(Kind.ANIMATION)
    if (options.picture or options.overlay) and not is_animation:
        return formats.for_path(out, Kind.PICTURE)
    return formats.for_path(out, *formats.BY_NAME_ALONE)


def _look(options: Namespace) -> Look:
    names = split_list(" ".join(options.overlay or []))
    return Look(overlays=frozenset(map(Overlay.named, names)))


def _cut_options(options: Namespace) -> CutOptions:
    lengths = {}
    for name in ("tile", "hinge", "kerf"):
        typed = getattr(options, f"{name}_mm")
        if typed is not None:
            lengths[name] = parse_number(f"--{name}-mm", typed)
    preset = PRESETS.get(options.preset, CutOptions())
    return replace(preset, page=options.page or preset.page, **lengths)


def _cut(design: Design | None, chosen: Format, out: Path, options: Namespace) -> None:
    measurements = _cut_options(options)
    plan = plan_cuts(design, measurements) if design else plan_test_strip(measurements)
    chosen.write(plan, out)
    for warning in plan.warnings(for_pdf=chosen.suffix == ".pdf"):
        say(warning)
    print(plan.summary() if design else f"{plan.title}. {plan.summary()}")
