"""Animations as GIFs and as numbered frames."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtGui import QImage

from kirigui.files.disk import numbered_files, replacing
from kirigui.gui.drawing.animations import Animation
from kirigui.gui.drawing.export.picture_files import picture_size, render
from kirigui.gui.drawing.painting.painters import pixels_of
from kirigui.gui.drawing.scene import LegendEntry, Scene
from kirigui.model.options.choices import FRAME_WIDTH, GIF_WIDTH
from kirigui.model.progress import ProgressCallback, ignore_progress

GIF_COLOURS = 256
BLENDS = 96  # the colours of smoothed edges and of text
LAST_FRAME_MS = 2000
FIRST_FRAMES = 4  # they hold every phase of a run


def write_gif(animation: Animation, path: Path, report: ProgressCallback = ignore_progress) -> None:
    frames = _frames(animation, GIF_WIDTH, report)
    first, *rest = [_indexed(image, _named_colours(scenes)) for scenes, image in frames]
    frame_ms = round(1000 * animation.seconds_each)
    durations = [frame_ms] * len(rest) + [LAST_FRAME_MS]
    with replacing(path) as handle:
        first.save(handle, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


def write_frames(animation: Animation, folder: Path, report: ProgressCallback = ignore_progress) -> None:
    with numbered_files(folder, "frame", ".png", animation.length) as paths:
        for path, (_, image) in zip(paths, _frames(animation, FRAME_WIDTH, report), strict=True):
            with replacing(path) as handle:
                _for_pillow(image).save(handle, "PNG")


def _frames(
    animation: Animation, usual_width: int, report: ProgressCallback
) -> Iterator[tuple[list[Scene], QImage]]:
    """Every frame lists what the others do, so that the legend can be read and the sheet holds still."""
    numbers = sorted(
        {*range(min(FIRST_FRAMES, animation.length)), animation.length // 2, animation.length - 1}
    )
    samples = [scene for number in numbers for scene in animation.frame(number)]
    common = _by_text([entry for scene in samples for entry in scene.legend])
    size = picture_size(samples[0], animation.width or usual_width)
    for number in range(animation.length):
        report(number / animation.length)
        scenes = [
            replace(scene, legend=tuple((common | _by_text(scene.legend)).values()))
            for scene in animation.frame(number)
        ]
        yield scenes, render(scenes, size)


def _by_text(legend: Sequence[LegendEntry]) -> dict[str, LegendEntry]:
    return {entry.text: entry for entry in legend}


def _named_colours(scenes: Sequence[Scene]) -> list[int]:
    colours = {scenes[0].palette.background}
    for scene in scenes:
        for entry in scene.legend:
            colours |= {entry.colour, *entry.fills}
    return sorted(colours)[: GIF_COLOURS - BLENDS]


def _indexed(image: QImage, exact: Sequence[int]) -> Image.Image:
    """A swatch has too few pixels to get a colour of its own from Pillow, so those are put in by hand."""
    rough = _for_pillow(image).quantize(BLENDS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette = bytes(rough.getpalette() or [])[: 3 * BLENDS].ljust(3 * BLENDS, b"\0")
    indices = np.array(rough)
    colours = pixels_of(image) & 0xFFFFFF
    for index, colour in enumerate(exact, BLENDS):
        indices[colours == colour] = index
    indexed = Image.fromarray(indices)
    indexed.putpalette(palette + b"".join(colour.to_bytes(3) for colour in exact))
    return indexed


def _for_pillow(image: QImage) -> Image.Image:
    packed = image.convertToFormat(QImage.Format.Format_RGB888)
    size = (packed.width(), packed.height())
    return Image.frombytes("RGB", size, bytes(packed.constBits()), "raw", "RGB", packed.bytesPerLine())
