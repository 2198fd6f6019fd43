"""JSON as people type it: forgiving about spelling that is harmless, strict about all that is not."""

import json
import math
import re
from collections.abc import Collection
from typing import Any

from kirigui.model.errors import InputError
from kirigui.model.wording import did_you_mean, parse_integer

LARGEST_WHOLE = 2**63 - 1
# Strings are matched too, so that the commas inside them are passed over.
TRAILING_COMMA = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*")|,(?=\s*[\]}])')


def parse_json(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    try:
        try:
            return json.loads(text, object_pairs_hook=_tidy_keys)
        except json.JSONDecodeError:
            if not re.search(r",\s*[\]}]", text):
                raise
            mended = TRAILING_COMMA.sub(lambda match: match["string"] or " ", text)
            return json.loads(mended, object_pairs_hook=_tidy_keys)
    except json.JSONDecodeError as error:
        is_cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the text stops short" if is_cut_short else f"not valid JSON ({error.msg.lower()})"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("it holds a number with too many digits") from None


def _tidy_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        tidy = re.sub(r"[\s-]+", "_", key.strip().lower())
        if tidy in record and record[tidy] != value:
            raise InputError(f"the key {shown(key)} appears twice, with different values")
        record[tidy] = value
    return record


def shown(value: object) -> str:
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def as_record(
    name: str, value: Any, known: Collection[str], required: Collection[str] = ()
) -> dict[str, Any]:
    """Null counts as missing. An unknown key is refused, as its content would silently be lost."""
    if not isinstance(value, dict):
        raise InputError(f"{name} must be an object in braces, not {shown(value)}")
    for key in value:
        if key not in known:
            raise InputError(f"unknown key {shown(key)} in {name}; {did_you_mean(key, known)}")
    for key in required:
        if value.get(key) is None:
            raise InputError(f'{name} has no "{key}"')
    return {key: item for key, item in value.items() if item is not None}


def as_list(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list in square brackets, not {shown(value)}")
    return value


def as_text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text in quotes, not {shown(value)}")
    return value.encode(errors="replace").decode()


def as_flag(name: str, value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in ("true", "false"):
        raise InputError(f"{name} must be true or false, not {shown(value)}")
    return word == "true"


def as_whole(name: str, value: Any) -> int:
    if isinstance(value, str):
        value = parse_integer(name, value)
    elif isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int:
        raise InputError(f"{name} must be a whole number, not {shown(value)}")
    if abs(value) > LARGEST_WHOLE:
        raise InputError(f"{name} is far too large")
    return value


def as_wholes(name: str, value: Any, length: int | None = None) -> list[int]:
    items = as_list(name, value)
    if length is not None and len(items) != length:
        raise InputError(f"{name} must have {length} numbers, not {shown(value)}")
    if all(type(item) is int and 0 <= item <= LARGEST_WHOLE for item in items):
        return items
    return [as_whole(f"item {place} of {name}", item) for place, item in enumerate(items, 1)]


def as_number(name: str, value: Any) -> float:
    if type(value) not in (int, float) or abs(value) > LARGEST_WHOLE or math.isnan(value):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    return float(value)


def check_header(value: Any, format_name: str, newest: int) -> None:
    """Before anything else, since a newer version may have keys that this one does not know."""
    found = value.get("format") if isinstance(value, dict) else None
    if str(found).strip().lower() != format_name:
        instead = "has none" if found is None else f"has {shown(found)}"
        raise InputError(f'expected "format": "{format_name}", but it {instead}')
    if value.get("version") is None:
        raise InputError(f'it has no "version"; the current one is {newest}')
    if (version := as_whole('"version"', value["version"])) > newest:
        raise InputError(
            f"it has format version {version}, and this kirigui reads up to {newest}: please upgrade"
        )
    if version < 1:
        raise InputError(f"there is no format version {version}; the first is 1")
