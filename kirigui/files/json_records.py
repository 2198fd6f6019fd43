"""Parsing and validating JSON that people type: harmless slips are accepted, and all others are refused.

Each `as_...` function checks one parsed value and returns it, or raises an `InputError` that calls the value
by the `name` given.
"""

import json
import math
import re
from collections.abc import Collection
from typing import Any

from kirigui.model.errors import InputError
from kirigui.model.wording import did_you_mean, parse_integer

MAX_INTEGER = 2**63 - 1
# Strings are matched too, so that the commas inside them are passed over.
TRAILING_COMMA = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*")|,(?=\s*[\]}])')


def parse_json(text: str) -> Any:
    """Parse JSON text, allowing trailing commas and normalising keys to lower case with underscores.

    Invalid text raises `InputError`, with the line and column of a syntax error.

    >>> parse_json('{"Fixed tiles": [1, 2,]}')
    {'fixed_tiles': [1, 2]}
    """
    if not text.strip():
        raise InputError("the file is empty")
    try:
        try:
            return json.loads(text, object_pairs_hook=_normalise_keys)
        except json.JSONDecodeError:
            if not re.search(r",\s*[\]}]", text):
                raise
            without_commas = TRAILING_COMMA.sub(lambda match: match["string"] or " ", text)
            return json.loads(without_commas, object_pairs_hook=_normalise_keys)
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


def _normalise_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Build a dict with keys in lower case with underscores. A key repeated with another value is refused."""
    record: dict[str, Any] = {}
    for key, value in pairs:
        normalised = re.sub(r"[\s-]+", "_", key.strip().lower())
        if normalised in record and record[normalised] != value:
            raise InputError(f"the key {json_excerpt(key)} appears twice, with different values")
        record[normalised] = value
    return record


def json_excerpt(value: object) -> str:
    """Return `value` as JSON, shortened to 40 characters for an error message."""
    text = json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def as_record(
    name: str, value: Any, known: Collection[str], required: Collection[str] = ()
) -> dict[str, Any]:
    """Return a JSON object without its null values, after checking that it has the `required` keys.

    A key that is not in `known` is refused, since its content would silently be lost. The `InputError` calls
    the object `name`.
    """
    if not isinstance(value, dict):
        raise InputError(f"{name} must be an object in braces, not {json_excerpt(value)}")
    for key in value:
        if key not in known:
            raise InputError(f"unknown key {json_excerpt(key)} in {name}; {did_you_mean(key, known)}")
    for key in required:
        if value.get(key) is None:
            raise InputError(f'{name} has no "{key}"')
    return {key: item for key, item in value.items() if item is not None}


def as_list(name: str, value: Any) -> list[Any]:
    """Return `value` if it is a JSON list, or raise an `InputError` that calls it `name`."""
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list in square brackets, not {json_excerpt(value)}")
    return value


def as_text(name: str, value: Any) -> str:
    """Return `value` if it is a string, or raise an `InputError` that calls it `name`.

    Lone surrogates are replaced with "?".
    """
    if not isinstance(value, str):
        raise InputError(f"{name} must be text in quotes, not {json_excerpt(value)}")
    return value.encode(errors="replace").decode()


def as_bool(name: str, value: Any) -> bool:
    """Return a JSON boolean, or the string "true" or "false" in any case, as a bool.

    Any other value raises an `InputError` that calls it `name`.
    """
    word = str(value).strip().lower()
    if word not in ("true", "false"):
        raise InputError(f"{name} must be true or false, not {json_excerpt(value)}")
    return word == "true"


def as_integer(name: str, value: Any) -> int:
    """Return a JSON value such as 3, 3.0 or "3" as an int that fits in 64 bits.

    Any other value raises an `InputError` that calls it `name`.
    """
    if isinstance(value, str):
        value = parse_integer(name, value)
    elif isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int:
        raise InputError(f"{name} must be a whole number, not {json_excerpt(value)}")
    if abs(value) > MAX_INTEGER:
        raise InputError(f"{name} is far too large")
    return value


def as_integers(name: str, value: Any, length: int | None = None) -> list[int]:
    """Return a JSON list as ints, or raise an `InputError` that calls it `name`.

    If `length` is given, the list must have that many items.
    """
    items = as_list(name, value)
    if length is not None and len(items) != length:
        raise InputError(f"{name} must have {length} numbers, not {json_excerpt(value)}")
    if all(type(item) is int and 0 <= item <= MAX_INTEGER for item in items):
        return items
    return [as_integer(f"item {position} of {name}", item) for position, item in enumerate(items, 1)]


def as_number(name: str, value: Any) -> float:
    """Return a JSON number as a float.

    NaN, huge values and other types raise an `InputError` that calls the value `name`.
    """
    if type(value) not in (int, float) or abs(value) > MAX_INTEGER or math.isnan(value):
        raise InputError(f"{name} must be a number, not {json_excerpt(value)}")
    return float(value)


def check_header(value: Any, format_name: str, newest: int) -> None:
    """Raise `InputError` unless a parsed JSON file has the right "format" and "version".

    They must be `format_name`, and from 1 to `newest`. Call it before any other check, since a newer version
    may have keys that this program does not know.
    """
    found = value.get("format") if isinstance(value, dict) else None
    if str(found).strip().lower() != format_name:
        instead = "has none" if found is None else f"has {json_excerpt(found)}"
        raise InputError(f'expected "format": "{format_name}", but it {instead}')
    if value.get("version") is None:
        raise InputError(f'it has no "version"; the current one is {newest}')
    if (version := as_integer('"version"', value["version"])) > newest:
        raise InputError(
            f"it has format version {version}, and this kirigui reads up to {newest}: please upgrade"
        )
    if version < 1:
        raise InputError(f"there is no format version {version}; the first is 1")
