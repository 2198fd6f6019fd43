from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from kirigui.commands.terminal import progress_bar, say
from kirigui.files.cutting.options import PRESETS, CutOptions
from kirigui.files.cutting.plan import plan_cuts, plan_test_strip
from kirigui.files.designs import load_design
from kirigui.files.tilings import export_tiling
from kirigui.gui.common.qt_startup import start_without_display
from kirigui.gui.drawing import painted_formats as formats
from kirigui.model.choices import Dialect, Overlay
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.wording import parse_number, split_list


def run(options: Namespace) -> None:
    out = Path(options.out)
    suffix = Path(options.out).suffix.lower()
    if options.test_strip:
        return _cut(None, out, options)
    if not options.design:
        raise InputError("name the design to export (see `kirigui export --help`)")
    design = load_design(options.design)
    if options.dialect:
        export_tiling(design, out, Dialect.named(options.dialect))
    elif options.frames or suffix == ".gif":
        _animate(design, out, options.frames)
    elif options.picture or options.overlay or suffix == ".png":
        _picture(design, out, frozenset(map(Overlay.named, split_list(" ".join(options.overlay or [])))))
    elif suffix in formats.ANALYSIS:
        formats.ANALYSIS[suffix].write(design, out)
    else:
        formats.check_suffix([*(formats.CUTS | formats.PICTURES | formats.ANALYSIS), ".gif"], out)
        _cut(design, out, options)
    return None


def _cut(design: Design | None, out: Path, options: Namespace) -> None:
    typed = {name: getattr(options, f"{name}_mm") for name in ("tile", "hinge", "kerf")}
    changes = {name: parse_number(f"--{name}-mm", text) for name, text in typed.items() if text is not None}
    cut = PRESETS.get(options.preset, CutOptions())
    cut = replace(cut, page=options.page or cut.page, **changes)
    chosen = formats.choose(formats.CUTS, out)
    plan = plan_cuts(design, cut) if design else plan_test_strip(cut)
    if chosen.needs_qt:
        start_without_display()
    chosen.write(plan, out)
    for warning in plan.warnings(out.suffix.lower() == ".pdf"):
        say(warning)
    print(plan.summary() if design else f"{plan.title}. {plan.summary()}")


def _picture(design: Design, out: Path, overlays: frozenset[Overlay]) -> None:
    chosen = formats.choose(formats.PICTURES, out)
    start_without_display()
    from kirigui.gui.drawing.design_scene import design_scene
    from kirigui.gui.drawing.scene import Look
    from kirigui.rigidity.analysis import analyze

    chosen.write(design_scene(design, analyze(design), Look(overlays=overlays)), out)


def _animate(design: Design, out: Path, as_frames: bool) -> None:
    start_without_display()
    from kirigui.gui.drawing.animations import cascade_animation
    from kirigui.gui.drawing.picture_files import write_frames, write_gif
    from kirigui.gui.drawing.scene import Look

    with progress_bar("Drawing") as report:
        (write_frames if as_frames else write_gif)(cascade_animation(design, Look()), out, report)
