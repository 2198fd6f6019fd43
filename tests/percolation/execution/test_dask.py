"""Against a real Dask cluster: a scheduler and two worker processes, on loopback."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import dask
import pytest

from kirigui import InputError, Sweep, load_results, run_sweep, summarize
from kirigui.percolation.execution import dask_client
from kirigui.percolation.execution.sweep_runner import make_missing_runs
from kirigui.percolation.results import Results
from tests.percolation.loopback import (
    PATIENCE_SECONDS,
    ROOT,
    Loopback,
    free_port,
    make_certificate,
    wait_until,
)

SMALL = ["--method", "angle", "--size", "4", "--k", "2", "--runs", "3"]
ENDLESS = Sweep(methods="angle", sizes=14, ks=5, runs=900_000)

needs_openssl = pytest.mark.skipif(not shutil.which("openssl"), reason="it makes the certificate")
needs_freezing = pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="no process can be frozen")


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    loopback = Loopback(tmp_path_factory.mktemp("cluster"))
    yield loopback
    loopback.stop()


@pytest.fixture
def cluster(shared):
    """Started once, and again only after a test that killed a part of it."""
    if not shared.is_running:
        shared.stop()
        shared.start_scheduler()
        shared.start_workers(2)
    yield shared
    if hasattr(signal, "SIGCONT"):
        shared.scheduler.send_signal(signal.SIGCONT)


@pytest.fixture
def silent():
    """All that a client can see of a frozen scheduler: a port that connects, and says nothing."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE_SECONDS)
        yield listener, f"tcp://127.0.0.1:{listener.getsockname()[1]}"


def error_of(cli, address, *flags):
    status, output, errors = cli("sweep", *SMALL, "--scheduler", address, *flags)
    assert (status, output, errors.count("\n")) == (2, "", 1), errors
    return errors


def tls_files(path):
    return dask.config.set({"distributed.comm.tls.ca-file": path, "distributed.comm.tls.client.cert": path})


@contextlib.contextmanager
def command_line(*arguments):
    """Start the command line in a process of its own, with time-outs so long that only a cancel ends it."""
    script = (
        "import sys; from kirigui.cli import main; from kirigui.percolation.execution import dask_client;"
        "from kirigui.files.native import checkpoints; checkpoints.CHECKPOINT_SECONDS = 0;"
        "dask_client.CONNECT_SECONDS = dask_client.MAX_SILENT_SECONDS = 9999; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def press_ctrl_c(process):
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=PATIENCE_SECONDS)
    assert (process.returncode, errors.count("\n")) == (130, 1), errors


@pytest.mark.slow
def test_every_kind_of_sweep_gives_the_same_runs_as_on_threads(cluster):
    rules = ["product", lambda state, candidates: max(candidates, key=state.gain)]
    measured = Sweep(
        methods=["links", "angles", "origami"],
        sizes=4,
        shapes=["square", "tube"],
        ks=3,
        rules=rules,
        runs=4,
        clusters=True,
        jamming=True,
    )
    there = summarize(run_sweep(measured, scheduler=cluster.address))
    assert there == summarize(run_sweep(measured))
    for key, value in [("method", "origami"), ("shape", "tube"), ("rule", "product"), ("rule", "lambda")]:
        assert any(series[key] == value for series in there["series"])
    assert any(series.get("jammed_at") and series["largest_jump"] for series in there["series"])


def test_an_extended_sweep_gives_the_same_runs_as_on_threads(cluster, cli, tmp_path):
    first = tmp_path / "first.kirisweep"
    cli("sweep", *SMALL, "--clusters", "--out", first)
    extend = ["sweep", "--extend", first, "--size", 5, "--k", 3, "--runs", 6, "--json", "--out"]
    there = cli(*extend, tmp_path / "there.kirisweep", "--scheduler", cluster.address)
    assert there == cli(*extend, tmp_path / "here.kirisweep")
    assert [series["runs"] for series in json.loads(there[1])["series"]] == [6] * 4


@needs_openssl
def test_tls_connects_by_dask_s_configuration(cluster, cli, tmp_path):
    with tls_files(cluster.certificate):
        there = cli("sweep", *SMALL, "--json", "--scheduler", cluster.tls_address)
    assert there == cli("sweep", *SMALL, "--json")
    with tls_files(make_certificate(tmp_path / "other.pem")):
        assert "certificate does not match" in error_of(cli, cluster.tls_address)


def test_tls_without_certificates_says_what_to_set(cli, silent, tmp_path):
    address = silent[1].replace("tcp", "tls")
    with tls_files(None):
        assert "set ca-file, client.cert and client.key under distributed.comm.tls" in error_of(cli, address)
    (tmp_path / "damaged.pem").write_text("no certificate")
    for name in ("absent.pem", "damaged.pem"):
        with tls_files(str(tmp_path / name)):
            assert "the TLS files cannot be used" in error_of(cli, address)


@pytest.mark.parametrize(
    "address",
    [
        " ",
        "127.0.0.1",
        "tcp://",
        "tcp://:1",
        "tls://127.0.0.1",
        "127.0.0.1:port",
        "127.0.0.1:99999",
        "tcp://[::1",
        "tcp://tcp://127.0.0.1:1",
        "http://127.0.0.1:1/status",
    ],
)
def test_a_malformed_address_is_refused_untried(address, cli, monkeypatch):
    monkeypatch.setattr(dask_client, "Client", None)
    assert "address is like tcp://HOST:8786" in error_of(cli, address)


def test_a_scheduler_that_is_not_there(cli, monkeypatch):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 0.5)
    assert "no Dask scheduler answers" in error_of(cli, f"tcp://127.0.0.1:{free_port()}")


def test_a_scheduler_frozen_from_the_start_is_given_up_and_costs_no_file(cli, silent, monkeypatch, tmp_path):
    out = tmp_path / "earlier.kirisweep"
    cli("sweep", *SMALL, "--out", out)
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 0.3)
    monkeypatch.setattr("kirigui.files.native.checkpoints.CHECKPOINT_SECONDS", 0)
    assert "no Dask scheduler answers" in error_of(cli, silent[1], "--out", out)
    assert load_results(out).is_complete


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_while_connecting(silent):
    listener, address = silent
    with command_line("sweep", *SMALL, "--scheduler", address) as process, listener.accept()[0]:
        press_ctrl_c(process)


@pytest.mark.slow
@needs_freezing
def test_ctrl_c_with_the_scheduler_frozen_keeps_the_runs(cluster, tmp_path):
    out = tmp_path / "long.kirisweep"
    flags = ["--method", "angle", "--size", 14, "--k", 5, "--runs", 900_000, "--out", out]
    with command_line("sweep", *flags, "--scheduler", cluster.address) as process:
        wait_until(lambda: out.exists() and load_results(out).finished_runs)
        cluster.scheduler.send_signal(signal.SIGSTOP)
        time.sleep(0.5)  # so that a question to it is under way
        before = load_results(out).finished_runs
        press_ctrl_c(process)
    assert load_results(out).finished_runs >= before


@pytest.mark.slow
@needs_freezing
def test_a_scheduler_that_stays_frozen_ends_the_sweep(cluster, monkeypatch):
    updates = []

    def freeze_midway(update):
        updates.append(update)
        if update.results.finished_runs:
            monkeypatch.setattr(dask_client, "MAX_SILENT_SECONDS", 0.5)
            time.sleep(0.3)  # for a question that was asked with the longer limit
            cluster.scheduler.send_signal(signal.SIGSTOP)

    with pytest.raises(InputError, match=r"has not answered for 0\.5 seconds"):
        make_missing_runs(Results.planned(ENDLESS), scheduler=cluster.address, on_update=freeze_midway)
    assert updates[-1].results.finished_runs


@pytest.mark.slow
def test_a_scheduler_or_a_worker_without_kirigui_is_named_as_the_cause(cli, tmp_path):
    bare = Loopback(tmp_path)
    try:
        bare.start_scheduler(has_kirigui=False)
        of_scheduler = error_of(cli, bare.address)
        bare.start_workers(1, has_kirigui=False)
        of_worker = error_of(cli, bare.address)
        assert bare.is_running
    finally:
        bare.stop()
    _, found, cause = of_scheduler.partition(f"the scheduler at {bare.address} cannot load the sweep (")
    assert found and "kirigui" in cause.partition(")")[0]  # Python's wording depends on its version
    assert f"a worker of {bare.address} cannot load the sweep (" in of_worker


@pytest.mark.slow
def test_identical_results_even_with_a_worker_lost_and_runs_kept_with_the_scheduler_lost(
    cluster, monkeypatch
):
    address, scheduler, worker = cluster.address, cluster.scheduler, cluster.workers[0]
    sweep = Sweep(methods=["connection", "angle"], sizes=[6, 14], ks=[1, 5], shapes=["disk"], runs=600)
    expected, updates = summarize(run_sweep(sweep)), []

    def kill_midway(victim):
        def on_update(update):
            updates.append(update)
            if update.results.finished_runs and victim.poll() is None:
                assert not update.results.is_complete
                victim.kill()
                time.sleep(0.05)

        return on_update

    assert (
        summarize(make_missing_runs(Results.planned(sweep), scheduler=address, on_update=kill_midway(worker)))
        == expected
    )
    assert worker.poll() is not None

    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 2)
    with pytest.raises(InputError, match="the cluster at"):
        make_missing_runs(Results.planned(sweep), scheduler=address, on_update=kill_midway(scheduler))
    assert summarize(make_missing_runs(updates[-1].results)) == expected
