"""This module keeps the window's preferences between sessions, as JSON values in `settings.ini`."""

import json
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from kirigui.files.locations import state_folder

Value = TypeVar("Value", bool, str, list[Any], dict[str, Any])


def _open_settings() -> QSettings:
    """Return the `QSettings` for `settings.ini` in the user's state folder."""
    return QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)


def load_preference(key: str, default: Value) -> Value:
    """Return the preference stored under `key`, or `default` if it is missing, damaged or of another type."""
    try:
        value = json.loads(str(_open_settings().value(key)))
    except (ValueError, RecursionError):
        return default
    return value if type(value) is type(default) else default


def save_preference(key: str, value: Value) -> None:
    """Store a preference under `key`, for this session and later ones."""
    _open_settings().setValue(key, json.dumps(value))
