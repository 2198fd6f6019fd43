"""The commands as people run them: output, exit status and written files."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from kirigui import Sweep, load_design, load_results, new_design, save_design, save_results
from kirigui.files.native.lessons import EXAMPLES
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import Results

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "kirigui"]
SQUARES = EXAMPLES / "rotating-squares.kiri"
CELLS = EXAMPLES / "eight-tiles.kiri"


def output_of(cli, *arguments):
    status, output, errors = cli(*arguments)
    assert status == 0, errors
    return output


def error_of(cli, *arguments):
    status, _, errors = cli(*arguments)
    assert status == 2
    return errors


def test_analyze_keeps_its_keys(cli):
    links = json.loads(output_of(cli, "analyze", SQUARES, "--json"))
    cells = json.loads(output_of(cli, "analyze", CELLS, "--json"))
    expected = {
        "dof": 11,
        "rigid": False,
        "pieces": 1,
        "clusters": 25,
        "redundant_links": 24,
        "gains": [0, 40, 0],
    }
    assert links.items() >= expected.items()
    assert cells.items() >= {"dof": 0, "rigid": True, "rigid_count": 41, "total": 41}.items()
    assert "DOF 11: floppy" in output_of(cli, "analyze", SQUARES)


def test_sweep_and_report_agree_and_keep_their_keys(cli, tmp_path):
    out = tmp_path / "é b.kirisweep"
    settings = ["--preset", "paper", "--size", "4,", "5 3x6", "--k", "1, 2", "--runs", "9"]
    status, printed, errors = cli("sweep", *settings, "--json", "--out", out)
    assert (status, errors) == (0, "")
    assert output_of(cli, "report", out, "--json") == printed
    found = json.loads(printed)
    assert len(found["series"]) == 3 * 3 * 2 * 2
    for series in found["series"]:
        assert series.keys() >= {"method", "rows", "cols", "rule", "k", "runs", "r_c"}
        assert (len(series["rigid_at"]), len(series["mean"])) == (9, 21)
        assert series["replacement"] == (series["method"] == "coordinate")
        assert (series["propagation"] == "one-wave") == (series["method"] == "angle")
    assert [fit.keys() >= {"method", "rows", "cols", "slope"} for fit in found["fits"]] == [True] * 9
    assert "the paper's" not in output_of(cli, "report", out)


def test_the_paper_s_slope_stands_beside_its_own_size_only(cli):
    printed = output_of(cli, "sweep", "--size", 5, 20, "--k", 1, 2, "--runs", 5)
    small, large = printed.split("the paper's slope")[1].strip().splitlines()
    assert "20×20" in large and large.endswith("-0.89")
    assert "5×5" in small and "-0.89" not in small.split()


def test_replay_merge_and_extend(cli, tmp_path):
    one, other, both = (tmp_path / name for name in ("one", "other", "both"))
    flags = ["--size", 4, "--k", 2, "--runs", 3, "--clusters", "--jamming", "--json"]
    (series,) = json.loads(output_of(cli, "sweep", *flags, "--out", one))["series"]
    run = json.loads(output_of(cli, "replay", one, "--series", 0, "--run", 2, "--json"))
    assert (len(run["moves"]), len(run["dof"]), run["largest"][0], run["largest"][-1]) == (48, 49, 1, 16)
    assert run["dof"].index(3) == series["rigid_at"][2]
    assert max(np.diff(run["largest"])) / 16 == series["largest_jump"][2]
    assert cli("replay", one, "--run", 2, "--step", 9, "--out", tmp_path / "nine.kiri")[0] == 0
    assert load_design(tmp_path / "nine.kiri") == new_design(4).with_links(run["moves"][:9])
    assert len(output_of(cli, "replay", one).splitlines()) == 2 + 49
    assert "from 0 to 2, not 3" in error_of(cli, "replay", one, "--run", 3)
    assert "from 0 to 0, not -1" in error_of(cli, "replay", one, "--series", -1)
    assert "holds results" in error_of(cli, "replay", one, "--out", one)

    assert "count twice" in error_of(cli, "merge", one, one, "--out", both)
    output_of(cli, "sweep", *flags, "--seed", 1, "--out", other)
    (pooled,) = json.loads(output_of(cli, "merge", other, one, "--out", both, "--json"))["series"]
    assert pooled["jammed_at"][3:] == series["jammed_at"]
    assert json.loads(output_of(cli, "replay", both, "--run", 5, "--json")) == run

    assert "merge the two" in error_of(cli, "sweep", "--extend", one, "--rule", "least")
    assert "other settings" in error_of(cli, "sweep", "--resume", one, *flags[:6])
    wider = json.loads(output_of(cli, "sweep", "--extend", one, "--size", 5, "--json"))
    assert wider == json.loads(output_of(cli, "sweep", *flags, "--size", 5))
    assert len(load_results(one).series) == 2


def test_flags_override_the_preset(cli):
    flags = ["--size", 3, "--runs", 2, "--propagation", "exact", "--no-replacement"]
    found = json.loads(output_of(cli, "sweep", "--preset", "paper", *flags, "--json"))
    variants = {(series["propagation"], series["replacement"]) for series in found["series"]}
    assert variants == {(None, False), ("exact", False)}


def test_complete_and_import(cli, tmp_path):
    save_design(new_design(4).with_links([[0, 1, 1, 0]]), tmp_path / "a.kiri")
    printed = output_of(cli, "complete", tmp_path / "a.kiri", "--out", tmp_path / "b.kiri")
    assert printed == "Added 22 links. No fewer would finish this design.\n"
    output_of(cli, "export", tmp_path / "b.kiri", "--dialect", "PyKirigami", "--out", tmp_path)
    pair = [tmp_path / "vertices.txt", tmp_path / "constraints.txt"]
    output_of(cli, "import", *pair, "--out", tmp_path / "c.kiri")
    assert len(load_design(tmp_path / "c.kiri").links) == 23


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["analyze", "missing.kiri"], "cannot read missing.kiri"),
        (["analyze"], "required"),
        (["analyse", "x"], 'did you mean "analyze"'),
        (["sweep", "--k", "two"], "k must be a whole number"),
        (["sweep", "--jobs", "0"], "jobs"),
        (["sweep", "--out", "no/such/folder"], "there is no folder"),
        (["sweep", "--start", SQUARES, "--size", "4"], "--size cannot apply"),
        (["report", SQUARES], "not a results file"),
        (["export", CELLS, "--out", "a.svg"], "--picture"),
        (["export", CELLS, "--out", "a.mtx"], "has none"),
        (["export", SQUARES, "--out", "a.gif"], "no cascade"),
        (["export", SQUARES, "--out", "a.doc"], "should end in"),
        (["export", SQUARES, "--out", "a.svg", "--hinge-mm", "15"], "the limit is 9.5 mm"),
        (["export", SQUARES, "--out", "a.svg", "--tile-mm", "nan"], "tile size"),
        (["export", SQUARES, "--out", "a.doc", "--overlay", "x"], "unknown overlay"),
        (["export", "--test-strip", "--out", "a.doc", "--tile-mm", "x"], "--tile-mm must be a number"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(cli, arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, output, errors = cli(*arguments)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert cause in errors
    assert not list(tmp_path.iterdir())


def test_results_never_replace_a_design(cli, tmp_path):
    save_design(new_design(2), tmp_path / "mine.kiri")
    assert "is a design" in error_of(cli, "sweep", "--out", tmp_path / "mine.kiri")
    assert load_design(tmp_path / "mine.kiri") == new_design(2)


def test_pictures_and_animations(cli, tmp_path, qapp):
    for name in ("a.png", "a.svg", "a.pdf"):
        output_of(cli, "export", CELLS, "--picture", "--overlay", "ribbons", "--out", tmp_path / name)
    with Image.open(tmp_path / "a.png") as picture:
        assert (0x0B, 0x4F, 0x8A) in {colour for _, colour in picture.getcolors(10**6)}
    assert "#0b4f8a" in (tmp_path / "a.svg").read_text()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    cli("export", CELLS, "--out", tmp_path / "a.gif")
    cli("export", CELLS, "--frames", "--out", tmp_path / "frames")
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames == len(list((tmp_path / "frames").iterdir())) > 3


def test_a_cut_pdf_has_the_page_asked_for(cli, tmp_path, qapp):
    _, _, errors = cli("export", SQUARES, "--tile-mm", "50,0", "--page", "a4", "--out", tmp_path / "a.pdf")
    assert "takes 2 pages" in errors
    assert (tmp_path / "a.pdf").read_bytes().count(b"/MediaBox [0 0 595.0") == 2


def test_help_loads_neither_qt_nor_numba():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "sweep", "--help"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    assert "--preset" in done.stdout
    assert not any(name in done.stderr for name in ("PySide6", "numba", "numpy"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_it_points_to_sweep(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    status, _, errors = cli()
    assert status == 2
    assert "no display" in errors and "kirigui sweep" in errors


@pytest.mark.skipif(sys.platform != "linux", reason="the wheels bring their own libraries elsewhere")
def test_missing_libraries_are_named_in_one_command(monkeypatch):
    from kirigui.gui.common import qt_startup

    monkeypatch.setattr(qt_startup, "_can_load", lambda name: "cursor" not in name and "EGL" not in name)
    monkeypatch.setattr(qt_startup.shutil, "which", lambda _: None)
    assert qt_startup.missing_libraries_message(windowed=True).endswith(
        "sudo apt-get install libegl1 libxcb-cursor0"
    )


def test_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    arguments = [*COMMAND, "sweep", "--size", "3", "--runs", "5", "--json"]
    done = subprocess.run(
        arguments, cwd=ROOT, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    shown = os.read(ours, 65536)
    for end in (ours, theirs):
        os.close(end)
    assert b"Sweeping" in shown
    assert json.loads(done.stdout)["complete"]


@pytest.mark.parametrize("how", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.slow)])
def test_a_stopped_sweep_resumes_to_the_same_runs(how, cli, tmp_path):
    out = tmp_path / "long.kirisweep"
    flags = ["--method", "angle", "--size", "20", "--k", "25", "--rule", "least"]
    with subprocess.Popen(
        [*COMMAND, "sweep", *flags, "--runs", "900000", "--jobs", "1", "--out", out],
        cwd=ROOT,
        stderr=subprocess.PIPE,
    ) as process:
        while process.poll() is None and not (out.exists() and load_results(out).finished_runs):
            time.sleep(0.1)
        process.send_signal(how)
        assert (b"--resume" in process.stderr.read()) == (how == signal.SIGINT)
    (kept,) = load_results(out).series
    assert "add --resume" in error_of(cli, "sweep", *flags, "--out", out)
    assert "other settings" in error_of(cli, "sweep", *flags, "--seed", 1, "--out", out, "--resume")

    # The same file asking for fewer runs, so that finishing it is quick.
    runs = int(kept.numbers.max()) + 50
    save_results(Results((replace(kept, plan=RunPlan.for_seed(0, runs)),)), out)
    resumed = output_of(cli, "sweep", "--resume", out, "--json")
    unbroken = output_of(cli, "sweep", *flags, "--runs", runs, "--json")
    assert resumed == unbroken
    assert load_results(out).is_complete


def test_a_sweep_that_version_1_left_in_the_state_folder_is_still_found(cli, state):
    sweep = Sweep(methods="angle", sizes=[(4, 5)], ks=[1, 3], rules="least", propagation="one-wave", seed=3)
    kept = state / "sweeps" / "11b6d7c379f9.kirisweep"  # the name that 1.0.0 gives it
    kept.parent.mkdir(parents=True)
    save_results(Results.planned(replace(sweep, runs=6)), kept)
    flags = "--method angle --size 4x5 --k 1 3 --rule least --propagation one-wave --seed 3"
    status, printed, errors = cli("sweep", *flags.split(), "--resume", "--json")
    assert (status, errors) == (0, "")
    assert [series["runs"] for series in json.loads(printed)["series"]] == [6, 6]
    assert not kept.exists()
