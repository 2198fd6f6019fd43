"""Keeps machine code on disk between processes, and verifies it before numba sees it.

Each compiled kernel has a folder of its own, an *entry*, that holds numba's files and their checksum. Numba
would run damaged machine code, so it reads and writes only a private, verified copy of the entry.
An entry that is damaged, half written, or mixed by two processes fails its checksum, and so needs no lock.
"""

import contextlib
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import platformdirs

from kirigui.model import arrays
from kirigui.rigidity.jit.subroutines import AnyFunction, list_implementations

CHECKSUM_FILE = "checksum"
DIGEST_LENGTH = 16  # hexadecimal digits; short, since Windows limits the length of a path


def digest(parts: Iterable[bytes]) -> str:
    """Return a short SHA-256 hash of a sequence of byte strings."""
    hashes = b"".join(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(hashes).hexdigest()[:DIGEST_LENGTH]


@functools.cache
def kernel_sources() -> tuple[Path, ...]:
    """Return the source files whose change makes all cached numba machine code out of date.

    They are those of this folder and of every `kernels` folder, and `model/arrays.py` for its constants.
    """
    here = Path(__file__).parent
    return (*sorted(here.glob("*.py")), *sorted(here.parent.glob("**/kernels/*.py")), Path(arrays.__file__))


@functools.cache
def _digest_of_files(paths: tuple[Path, ...]) -> str:
    """Return a hash of the files' contents, as they were when this process first asked."""
    return digest(path.read_bytes() for path in paths)


def entry_folder(kernel: AnyFunction, variant: str) -> Path | None:
    """Return where a kernel's machine code is kept, or None if its source cannot be read.

    `variant` describes all else that the code depends on, such as the argument types and the processor.
    Numba notices a change only to a function's own file, so the path also depends on `kernel_sources`, and on
    any other file that defines this kernel or a subroutine.
    """
    functions = [kernel, *(implementation for _, implementation in list_implementations())]
    files = {Path(function.__code__.co_filename) for function in functions}
    try:
        common = _digest_of_files(kernel_sources())
        others = _digest_of_files(tuple(sorted(files.difference(kernel_sources()))))
    except OSError:
        return None
    key = digest(text.encode() for text in (common, others, kernel.__module__, kernel.__qualname__, variant))
    root = os.environ.get("KIRIGUI_CACHE") or platformdirs.user_cache_dir("kirigui")
    return Path(root, f"kernels-{common}", key)


@contextlib.contextmanager
def working_copy(entry: Path) -> Iterator[Path]:
    """Yield a temporary copy of `entry`, the cache folder of one kernel's machine code.

    The copy is empty if the entry is missing or fails its checksum. If the `with` block changes the copy,
    that replaces the entry, provided that the cache can be written. If the block raises, the entry is
    deleted, since it may be the cause.
    """
    with tempfile.TemporaryDirectory(prefix="kirigui-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        files = _read_verified(entry)
        _write_files(folder, files)
        try:
            yield folder
        except Exception:
            shutil.rmtree(entry, ignore_errors=True)
            raise
        with contextlib.suppress(OSError):
            if (new_files := _read_files(folder)) != files:
                shutil.rmtree(entry, ignore_errors=True)
                _write_files(entry, new_files | {CHECKSUM_FILE: _checksum(new_files)})


def _read_verified(entry: Path) -> dict[str, bytes]:
    """Return the files in the cache folder `entry` as {relative path: content}, less its checksum file.

    The result is empty if they cannot be read or do not match the checksum.
    """
    try:
        files = _read_files(entry)
    except OSError:
        return {}
    recorded = files.pop(CHECKSUM_FILE, None)
    return files if recorded == _checksum(files) else {}


def _checksum(files: dict[str, bytes]) -> bytes:
    """Return a hash, as hexadecimal digits, of the names and contents in a {path: content} dictionary."""
    return digest(part for name in sorted(files) for part in (os.fsencode(name), files[name])).encode()


def _read_files(folder: Path) -> dict[str, bytes]:
    """Return the content of every file under a folder, by its relative path."""
    paths = filter(Path.is_file, folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _write_files(folder: Path, files: dict[str, bytes]) -> None:
    """Write each content at its relative path under a folder, and make the folders that are missing."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
