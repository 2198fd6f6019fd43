"""Animations exported as GIF files and as numbered frames."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

from kirigui import deploy
from kirigui.files.native.lessons import EXAMPLES, example_design
from kirigui.gui.drawing.animations import cascade_animation, opening_animation
from kirigui.gui.drawing.export.animation_files import write_gif
from kirigui.gui.drawing.painting.legend import SceneLayout
from kirigui.gui.drawing.scene import Colouring, ViewOptions

CELLS = EXAMPLES / "eight-tiles.kiri"


def opening_of_blocks():
    design = example_design("rotating-blocks")
    return opening_animation(design, deploy(design).opening, ViewOptions())


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(opening_of_blocks, marks=pytest.mark.slow),
        lambda: cascade_animation(example_design("eight-tiles"), ViewOptions()),
        lambda: cascade_animation(example_design("eight-tiles"), ViewOptions(colouring=Colouring.MOVE)),
    ],
)
def test_a_gif_s_legend_holds_still_and_has_the_colours_of_its_tiles(make, tmp_path, qapp, monkeypatch):
    animation = make()
    sheet_ends = []
    paint = SceneLayout.paint
    monkeypatch.setattr(
        SceneLayout, "paint", lambda s, p: (sheet_ends.append(s.sheet_area.bottom()), paint(s, p))
    )
    write_gif(animation, tmp_path / "a.gif")
    (bottom,) = set(sheet_ends)
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == animation.length
        for number, frame in enumerate(ImageSequence.Iterator(gif)):
            colours = np.array(frame.convert("RGB")) @ [1 << 16, 1 << 8, 1]
            fills = set(animation.frame(number)[0].layers[0].fills.tolist())
            for part in np.split(colours, [int(bottom)]):
                assert fills <= set(part.ravel().tolist())


def test_the_size_is_a_choice(cli, tmp_path, qapp):
    cli("export", CELLS, "--out", tmp_path / "a.gif", "--size-px", 640)
    cli("deploy", EXAMPLES / "rigid-rim.kiri", "--out", tmp_path / "b.gif", "--size-px", 300)
    for name, width in (("a.gif", 640), ("b.gif", 300)):
        with Image.open(tmp_path / name) as gif:
            assert gif.width == width
    status, _, message = cli("export", CELLS, "--out", tmp_path / "a.gif", "--size-px", 90_000)
    assert status == 2 and "--size-px: it must be from 200 to 2,000" in message


def test_frames_leave_no_stale_ones_and_delete_nothing_else(cli, tmp_path, qapp):
    folder = tmp_path / "used [1]"
    cli("export", EXAMPLES / "fifteen-tiles.kiri", "--frames", "--out", folder, "--size-px", 200)
    longer = len(list(folder.iterdir()))
    others = {"notes.txt", "frame-12.png", "frame-0099.png.bak", "my-frame-0099.png", "frame-00990.png"}
    for name in others:
        (folder / name).write_text("mine")
    cli("export", CELLS, "--frames", "--out", folder, "--size-px", 200)
    count = cascade_animation(example_design("eight-tiles"), ViewOptions()).length
    assert count < longer
    assert {path.name for path in folder.iterdir()} == others | {f"frame-{n:04}.png" for n in range(count)}
