"""Build the wheel, install it with only its declared dependencies, and use it outside the checkout."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

with tempfile.TemporaryDirectory() as folder:
    programs = Path(folder, "venv", "Scripts" if os.name == "nt" else "bin")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "KIRIGUI_STATE": folder}

    def run(*command):
        """Run a command in the scratch folder, and return its output."""
        return subprocess.run(
            command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, timeout=900
        ).stdout

    run(sys.executable, "-m", "venv", "venv")
    pip = [programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    run(*pip, "wheel", "--no-deps", ROOT)
    run(*pip, "install", "--no-compile", *Path(folder).glob("kirigui-*.whl"))
    run(programs / "python", ROOT / ".ci" / "use_window.py")
    assert json.loads(run(programs / "kirigui", "sweep", "--size", "4", "--json"))["complete"]
    print("The wheel works.")
