"""Where the program's own files are."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package once installed, and beside it in a checkout.
RESOURCES = PACKAGE / "resources" if (PACKAGE / "resources").is_dir() else PACKAGE.parent / "resources"


def state_folder() -> Path:
    """Settings, the log, and work that is saved aside."""
    return Path(os.environ.get("KIRIGUI_STATE") or platformdirs.user_state_dir("kirigui"))
