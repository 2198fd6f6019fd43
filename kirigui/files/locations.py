"""The folders that hold the program's resources and the user's state."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent.parent
# The resources are inside the package once it is installed, and beside it in a checkout.
RESOURCES = PACKAGE / "resources" if (PACKAGE / "resources").is_dir() else PACKAGE.parent / "resources"


def state_folder() -> Path:
    """Return the folder for the user's preferences, the log and recovery files.

    The environment variable `KIRIGUI_STATE` overrides the platform's default.
    """
    return Path(os.environ.get("KIRIGUI_STATE") or platformdirs.user_state_dir("kirigui"))
