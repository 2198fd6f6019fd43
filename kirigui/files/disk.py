"""File access: reading within a size limit, decoding text, and writing atomically.

Every failure is raised as an `InputError` that names the file.
"""

import codecs
import contextlib
import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TypeAlias

from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TEXT_BYTES

AnyPath: TypeAlias = str | os.PathLike[str]

UNDECODED_BYTES = re.compile("[\udc80-\udcff]+")  # as the "surrogateescape" error handler leaves them
BYTE_ORDER_MARK = "\ufeff"
DOS_END_OF_FILE = "\x1a"
# Network shares refuse a system call that they do not support with one of these error numbers.
UNSUPPORTED_ERRNOS = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextlib.contextmanager
def error_context(place: object) -> Iterator[None]:
    """Prefix the message of any `InputError` raised in the block with `place`, such as a path or "line 3"."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextlib.contextmanager
def translate_os_errors(verb: str, path: AnyPath) -> Iterator[None]:
    """Turn an `OSError` raised in the block into an `InputError`: "cannot <verb> <path>: <cause>"."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from None


def first_bytes(path: AnyPath, count: int) -> bytes:
    """Return the first `count` bytes of the file, or all of a shorter file."""
    with translate_os_errors("read", path), Path(path).open("rb") as handle:
        return handle.read(count)


def starts_with(path: AnyPath, signature: bytes) -> bool:
    """Return whether the file begins with the bytes of `signature`."""
    return first_bytes(path, len(signature)) == signature


def read_bytes(path: AnyPath, limit: int) -> bytes:
    """Return the whole file, or raise `InputError` if it has more than `limit` bytes."""
    with translate_os_errors("read", path), Path(path).open("rb") as handle:
        too_large = os.fstat(handle.fileno()).st_size > limit
        data = b"" if too_large else _read_until_limit(handle, limit + 1)
    if too_large or len(data) > limit:
        raise InputError(f"{path}: it is larger than the limit of {limit >> 20} MB")
    return data


def read_text(path: AnyPath) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line end as a newline.

    A file that is unreadable, binary or larger than `MAX_TEXT_BYTES` raises `InputError`.
    """
    data = read_bytes(path, MAX_TEXT_BYTES)
    with error_context(path):
        return decode_text(data)


def _read_until_limit(handle: BinaryIO, limit: int) -> bytes:
    """Read and return the bytes up to the end of the file, stopping once there are at least `limit`.

    It reads in 1 MB chunks, since a pipe or a device has no size to check.
    """
    data = bytearray()
    while len(data) < limit and (chunk := handle.read(2**20)):
        data += chunk
    return bytes(data)


def decode_text(data: bytes) -> str:
    """Decode text as editors and spreadsheets save it: in UTF-8, UTF-16, UTF-32 or Windows-1252.

    Every line end becomes a newline, and byte order marks are dropped. Binary data raises `InputError`.
    """
    if (encoding := _detect_encoding(data)) == "utf-8":
        # Bytes that are not UTF-8 can only be in a title or a comment, most likely from Western Windows.
        text = UNDECODED_BYTES.sub(_decode_as_cp1252, data.decode(errors="surrogateescape"))
    else:
        text = data.decode(encoding, errors="replace")
    if "\0" in text:
        if data.startswith(b"PK"):  # a zip
            raise InputError("it is not text; `report` reads results files")
        raise InputError("it is not text, or it is damaged")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace(BYTE_ORDER_MARK, "").rstrip(DOS_END_OF_FILE)


def _decode_as_cp1252(undecoded: re.Match[str]) -> str:
    """Decode a run of bytes that were not valid UTF-8 as Windows-1252."""
    return undecoded[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _detect_encoding(data: bytes) -> str:
    """Return the encoding that a byte order mark, or a zero among the first two bytes, shows; else UTF-8."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"


@contextlib.contextmanager
def atomic_write(path: AnyPath) -> Iterator[BinaryIO]:
    """Yield a temporary file that replaces `path` only once it is complete and flushed to the disk.

    If the block raises, the file at `path` is left as it was. A replaced file keeps its permissions.
    """
    target = Path(os.path.realpath(path))  # write through a link, not over it
    temporary = _temporary_path_beside(target)
    with translate_os_errors("write", path):
        _check_replaceable(target)
        try:
            with temporary.open("xb") as handle:
                yield handle
                _flush_to_disk(handle)
            with contextlib.suppress(OSError):  # the file may be new, and network shares may have no modes
                shutil.copymode(target, temporary)
            _rename_over(temporary, target)
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()


def _temporary_path_beside(target: Path) -> Path:
    """Return a random, hidden file name in the same folder as `target`."""
    return target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")


def _flush_to_disk(handle: BinaryIO) -> None:
    """Flush the file and fsync it, unless its file system does not support fsync."""
    handle.flush()
    try:
        os.fsync(handle.fileno())
    except OSError as error:
        if error.errno not in UNSUPPORTED_ERRNOS:  # any other means that data is lost
            raise


def _rename_over(temporary: Path, target: Path) -> None:
    """Rename `temporary` to `target`, in two steps if the file system refuses to overwrite a file."""
    try:
        temporary.replace(target)
    except OSError as error:
        if not (error.errno in {errno.EEXIST, errno.EPERM, *UNSUPPORTED_ERRNOS} and target.exists()):
            raise
        _replace_via_backup(temporary, target)


def _replace_via_backup(temporary: Path, target: Path) -> None:
    """Move `target` aside and rename `temporary` to it, for network shares that cannot rename over a file.

    If the second rename fails, the old file is put back.
    """
    backup = _temporary_path_beside(target)
    target.replace(backup)
    try:
        temporary.replace(target)
    except BaseException:
        backup.replace(target)
        raise
    with contextlib.suppress(OSError):
        backup.unlink()


def write_bytes(path: AnyPath, data: bytes) -> None:
    """Write `data` to the file atomically."""
    with atomic_write(path) as handle:
        handle.write(data)


def write_text(path: AnyPath, text: str) -> None:
    """Write `text` to the file atomically, as UTF-8."""
    write_bytes(path, text.encode(errors="replace"))


def check_writable(path: AnyPath) -> None:
    """Raise `InputError` if `path` cannot be written, so that a command fails before its long work."""
    target = Path(os.path.realpath(path))
    with translate_os_errors("write", path):
        _check_replaceable(target)
        if not os.access(target.parent, os.W_OK):
            raise OSError("its folder is read-only")
        probe = _temporary_path_beside(target)  # on a share, only the server knows what is allowed
        probe.open("xb").close()
        with contextlib.suppress(OSError):
            probe.unlink()


def make_folder(path: AnyPath) -> Path:
    """Create the folder and its parents if they are missing, and return its path."""
    with translate_os_errors("create the folder", path):
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)


@contextlib.contextmanager
def numbered_files(folder: AnyPath, stem: str, suffix: str, count: int) -> Iterator[list[Path]]:
    """Create the folder, and yield `count` paths in it to write, such as pose-0000.obj, pose-0001.obj, ...

    When the block ends without an error, other numbered files with this `stem` and `suffix` are deleted,
    since they are left over from an earlier, longer sequence.
    """
    target = make_folder(folder)
    paths = [target / f"{stem}-{number:04}{suffix}" for number in range(count)]
    yield paths
    with translate_os_errors("tidy", target):
        for path in set(target.glob(f"{stem}-{'[0-9]' * 4}{suffix}")) - set(paths):
            if not path.is_dir():
                path.unlink()


def _check_replaceable(target: Path) -> None:
    """Raise `OSError` unless the folder of `target` exists, and `target` is new or a writable file."""
    if not target.parent.is_dir():
        raise OSError(f"there is no folder {target.parent}")
    if target.exists() and not target.is_file():
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("the file is read-only")
