"""`kirigui deploy` tells whether the cut sheet is jammed or opens, and can write its poses."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from kirigui.commands.console.terminal import design_heading, print_json, print_notice, progress_bar
from kirigui.files import formats
from kirigui.files.disk import check_writable
from kirigui.files.exporters.meshes import write_poses
from kirigui.files.formats import Kind
from kirigui.files.native.designs import load_design
from kirigui.mechanics.deployment import verdicts
from kirigui.mechanics.deployment.result import Deployment, deploy
from kirigui.model.errors import InputError
from kirigui.model.options.overlays import Overlay
from kirigui.model.wording import pluralize


def run(options: Namespace) -> None:
    """Carry out `kirigui deploy`: find whether the cut sheet is rigid, jams or opens, and print that.

    The poses of its opening are written to --out, if that is given.
    """
    design = load_design(options.design)
    out = Path(options.out) if options.out else None
    if out:
        _check_out(out)
    with progress_bar("Opening") as report:
        deployment = deploy(design, report)
    if out:
        _write_opening(deployment, out, options.size_px)
    if options.json:
        print_json(deployment.summary())
    else:
        _print_deployment(deployment)


def _is_animation(out: Path) -> bool:
    """Return whether the path has the suffix of an animation format."""
    return out.suffix.lower() in formats.by_suffix(Kind.ANIMATION)


def _check_out(out: Path) -> None:
    """Raise InputError unless --out names a writable animation file, or can be a folder for the poses."""
    if _is_animation(out):
        check_writable(out)
    elif not out.is_dir() and (out.exists() or out.suffix.lower() in formats.by_suffix(*Kind)):
        raise InputError(f"--out takes a folder for the poses, or a .gif file, and not {out.name!r}")


def _write_opening(deployment: Deployment, out: Path, width: int | None) -> None:
    """Write the poses in which the cut sheet opens to `out`, as an animation or a folder of OBJ files.

    The suffix of `out` decides which. `width` is the animation's in pixels, or None for the default. A sheet
    that does not open gives only its closed pose, with a notice.
    """
    design = deployment.design
    opening = deployment.opening
    if opening is None:
        print_notice(f"the sheet does not open ({deployment.state}), so only its closed pose is written")
    with progress_bar("Writing") as report:
        if _is_animation(out):
            from kirigui.gui.drawing.animations import opening_animation
            from kirigui.gui.drawing.scene import ViewOptions

            animation = opening_animation(design, opening, ViewOptions(overlays=frozenset({Overlay.HINGES})))
            formats.for_path(out, Kind.ANIMATION).write(replace(animation, width=width), out, report)
        else:
            poses = list(opening.poses) if opening else [design.sheet.closed_pose]
            write_poses(design, poses, out, report)
            print_notice(f"wrote {pluralize(len(poses), 'pose')} as OBJ files into the folder {out}")


def _print_deployment(deployment: Deployment) -> None:
    """Print whether the cut sheet is rigid, jams or opens, with its DOF, how far it opens, and caveats."""
    print(design_heading(deployment.design))
    print(f"DOF {deployment.dof:,}, with contact {deployment.contact_dof:,}: {verdicts.headline(deployment)}")
    print(verdicts.proof_status(deployment))
    if opening := deployment.opening:
        print(f"Partway open: DOF {deployment.open_dof:,}")
        print(f"At its largest: {max(opening.measures, key=lambda each: each.area_ratio)}")
        print(f"At the end of travel: {opening.measures[-1]}")
    for caveat in verdicts.caveats(deployment):
        print(caveat)
