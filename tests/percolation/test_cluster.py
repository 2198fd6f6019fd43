"""Against a real Dask cluster: a scheduler and two worker processes, on loopback."""

import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kirigui import InputError, Sweep, run_sweep, summarize
from kirigui.percolation import pools
from kirigui.percolation.results import Results
from kirigui.percolation.runner import run_missing

ROOT = Path(__file__).parents[2]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def cluster(tmp_path):
    from distributed import Client

    contact = str(tmp_path / "scheduler.json")
    common = [
        "--host",
        "127.0.0.1",
        "--scheduler-file",
        contact,
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    worker = ["dask_worker", "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)]
    processes = [
        subprocess.Popen([sys.executable, "-m", f"distributed.cli.{name}", *rest, *common], cwd=ROOT)
        for name, *rest in (["dask_scheduler", "--port", "0"], worker, worker)
    ]
    try:
        deadline = time.monotonic() + 60
        while not Path(contact).exists():
            assert time.monotonic() < deadline, "the scheduler did not start"
            time.sleep(0.05)
        with Client(scheduler_file=contact, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_identical_results_even_with_a_worker_lost_and_runs_kept_with_the_scheduler_lost(
    cluster, monkeypatch
):
    address, (scheduler, worker, _) = cluster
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
        summarize(run_missing(Results.planned(sweep), scheduler=address, on_update=kill_midway(worker)))
        == expected
    )
    assert worker.poll() is not None
    rules = ["product", lambda state, candidates: max(candidates, key=state.gain)]
    measured = Sweep(
        methods=["links", "angles"],
        sizes=4,
        shapes=["square", "tube"],
        ks=3,
        rules=rules,
        runs=4,
        clusters=True,
        jamming=True,
    )
    assert summarize(run_sweep(measured, scheduler=address)) == summarize(run_sweep(measured))

    monkeypatch.setattr(pools, "CONNECT_SECONDS", 2)
    with pytest.raises(InputError, match="the cluster at"):
        run_missing(Results.planned(sweep), scheduler=address, on_update=kill_midway(scheduler))
    assert summarize(run_missing(updates[-1].results)) == expected


def test_a_scheduler_that_is_not_there(cli, monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 0.5)
    status, output, errors = cli("sweep", "--scheduler", f"tcp://127.0.0.1:{free_port()}")
    assert (status, output) == (2, "")
    assert "no Dask scheduler answers" in errors
