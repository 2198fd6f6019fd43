"""What the window remembers. A damaged or missing value falls back to its default."""

import json
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from kirigui.files.locations import state_folder

Value = TypeVar("Value", bool, str, list[Any], dict[str, Any])


def _settings() -> QSettings:
    return QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recall(key: str, default: Value) -> Value:
    try:
        value = json.loads(str(_settings().value(key)))
    except (ValueError, RecursionError):
        return default
    return value if type(value) is type(default) else default


def remember(key: str, value: Value) -> None:
    _settings().setValue(key, json.dumps(value))
