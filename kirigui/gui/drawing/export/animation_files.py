"""This module writes animations as GIFs and as folders of numbered PNG frames."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtGui import QImage

from kirigui.files.disk import atomic_write, numbered_files
from kirigui.gui.drawing.animations import Animation
from kirigui.gui.drawing.export.picture_files import picture_size, render_image
from kirigui.gui.drawing.painting.painters import pixels_of
from kirigui.gui.drawing.scene import LegendEntry, Scene
from kirigui.model.options.choices import FRAME_WIDTH, GIF_WIDTH
from kirigui.model.progress import ProgressCallback, ignore_progress

GIF_COLOURS = 256
BLENDED_COLOURS = 96  # palette entries for the blended colours of antialiased edges and text
LAST_FRAME_MS = 2000
FIRST_FRAMES = 4  # This many frames cover every phase of a run, for the shared legend.


def write_gif(animation: Animation, path: Path, report: ProgressCallback = ignore_progress) -> None:
    """Write an animation as a looping GIF that pauses on its last frame."""
    frames = _render_frames(animation, GIF_WIDTH, report)
    first, *rest = [_quantize(image, _legend_colours(scenes)) for scenes, image in frames]
    frame_ms = round(1000 * animation.frame_seconds)
    durations = [frame_ms] * len(rest) + [LAST_FRAME_MS]
    with atomic_write(path) as handle:
        first.save(handle, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def write_frames(animation: Animation, folder: Path, report: ProgressCallback = ignore_progress) -> None:
    """Write an animation's frames to `folder`, which is created, as frame-0000.png, frame-0001.png, ...

    Frames that are left over from an earlier, longer animation are deleted.
    """
    with numbered_files(folder, "frame", ".png", animation.length) as paths:
        for path, (_, image) in zip(paths, _render_frames(animation, FRAME_WIDTH, report), strict=True):
            with atomic_write(path) as handle:
                _to_pillow(image).save(handle, "PNG")


def _render_frames(
    animation: Animation, default_width: int, report: ProgressCallback
) -> Iterator[tuple[list[Scene], QImage]]:
    """Yield, for each frame of an animation, its side-by-side drawings and one image of them all.

    Each drawing is `default_width` pixels wide, unless the animation sets a width. Every frame's legend
    includes the entries of a sample of the frames, so that the legend can be read and the sheet does not
    shift.
    """
    numbers = sorted(
        {*range(min(FIRST_FRAMES, animation.length)), animation.length // 2, animation.length - 1}
    )
    samples = [scene for number in numbers for scene in animation.frame(number)]
    common = _entries_by_text([entry for scene in samples for entry in scene.legend])
    size = picture_size(samples[0], animation.width or default_width)
    for number in range(animation.length):
        report(number / animation.length)
        scenes = [
            replace(scene, legend=tuple((common | _entries_by_text(scene.legend)).values()))
            for scene in animation.frame(number)
        ]
        yield scenes, render_image(scenes, size)


def _entries_by_text(legend: Sequence[LegendEntry]) -> dict[str, LegendEntry]:
    """Return legend entries keyed by their text, which removes duplicates."""
    return {entry.text: entry for entry in legend}


def _legend_colours(scenes: Sequence[Scene]) -> list[int]:
    """Return the drawings' 0xRRGGBB background and legend colours, which a GIF frame must keep exactly.

    They are sorted, and any that would not fit in the GIF's palette are dropped.
    """
    colours = {scenes[0].palette.background}
    for scene in scenes:
        for entry in scene.legend:
            colours |= {entry.colour, *entry.fills}
    return sorted(colours)[: GIF_COLOURS - BLENDED_COLOURS]


def _quantize(image: QImage, exact: Sequence[int]) -> Image.Image:
    """Convert an image to an indexed-colour Pillow image, in which the colours `exact` are unchanged.

    A legend's swatch has too few pixels for Pillow to give it a palette entry, so those are added here.
    """
    quantized = _to_pillow(image).quantize(
        BLENDED_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
    )
    palette = bytes(quantized.getpalette() or [])[: 3 * BLENDED_COLOURS].ljust(3 * BLENDED_COLOURS, b"\0")
    indices = np.array(quantized)
    colours = pixels_of(image) & 0xFFFFFF
    for index, colour in enumerate(exact, BLENDED_COLOURS):
        indices[colours == colour] = index
    indexed = Image.fromarray(indices)
    indexed.putpalette(palette + b"".join(colour.to_bytes(3) for colour in exact))
    return indexed


def _to_pillow(image: QImage) -> Image.Image:
    """Convert a `QImage` to an RGB Pillow image."""
    packed = image.convertToFormat(QImage.Format.Format_RGB888)
    size = (packed.width(), packed.height())
    return Image.frombytes("RGB", size, bytes(packed.constBits()), "raw", "RGB", packed.bytesPerLine())
