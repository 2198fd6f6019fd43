"""Real Dask processes, on loopback."""

import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 120
# It fails as a missing package does. None in sys.modules would also break Python 3.15's tracebacks.
WITHOUT_KIRIGUI = """
class Hider:
    def find_spec(self, name, *_):
        if name == "kirigui":
            raise ModuleNotFoundError("No module named 'kirigui'", name=name)
sys.meta_path.insert(0, Hider())
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "it never got there"
        time.sleep(0.02)


def make_certificate(path):
    """One file, which is its own authority and holds its key."""
    key = path.with_suffix(".key")
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "1", "-subj", "/CN=throwaway"]
    subprocess.run(["openssl", *request, "-keyout", key, "-out", path], check=True, capture_output=True)
    path.write_text(path.read_text() + key.read_text())
    return str(path)


class Loopback:
    """A scheduler and its workers. Given `openssl`, it listens at a TLS address too."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        self.certificate = make_certificate(folder / "cluster.pem") if shutil.which("openssl") else None

    def start_scheduler(self, has_kirigui=True):
        contact = self.folder / f"scheduler-{len(self.processes)}.json"
        port, tls_port = free_port(), free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        self.tls_address = f"tls://127.0.0.1:{tls_port}"
        flags = ["--port", str(port)]
        if self.certificate:
            flags = ["--protocol", "tcp,tls", "--port", f"{port},{tls_port}"]
        self.scheduler = self._start("dask_scheduler", [*flags, "--scheduler-file", contact], has_kirigui)
        wait_until(lambda: contact.exists() or self.scheduler.poll() is not None)
        assert self.scheduler.poll() is None

    def start_workers(self, count, has_kirigui=True):
        from distributed import Client

        flags = [self.address, "--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        self.workers = [self._start("dask_worker", flags, has_kirigui) for _ in range(count)]
        with Client(self.address, timeout=PATIENCE_SECONDS, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=PATIENCE_SECONDS)

    @property
    def is_running(self):
        return bool(self.processes) and all(process.poll() is None for process in self.processes)

    def stop(self):
        while self.processes:
            process = self.processes.pop()
            process.kill()
            process.wait()

    def _start(self, program, flags, has_kirigui):
        lines = ["import dask, sys"]
        if not has_kirigui:
            lines.append(WITHOUT_KIRIGUI)
        if self.certificate:
            settings = dict.fromkeys(["ca-file", "scheduler.cert"], self.certificate)
            lines += [f"dask.config.set({{'distributed.comm.tls.{k}': {v!r}}})" for k, v in settings.items()]
        lines.append(f"from distributed.cli.{program} import main; main()")
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen([sys.executable, "-c", "\n".join(lines), *flags, *local], cwd=ROOT)
        self.processes.append(process)
        return process
