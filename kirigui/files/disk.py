"""Reading a file whole within a limit, and replacing one whole or not at all."""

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

STRAY_BYTES = re.compile("[\udc80-\udcff]+")
BYTE_ORDER_MARK = "\ufeff"
DOS_END_OF_FILE = "\x1a"
# How network shares refuse a call that they do not have.
UNSUPPORTED = {errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextlib.contextmanager
def about(place: object) -> Iterator[None]:
    """Put the place in front of the message of any InputError inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextlib.contextmanager
def naming_failure(verb: str, path: AnyPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from None


def first_bytes(path: AnyPath, count: int) -> bytes:
    with naming_failure("read", path), Path(path).open("rb") as handle:
        return handle.read(count)


def starts_with(path: AnyPath, signature: bytes) -> bool:
    return first_bytes(path, len(signature)) == signature


def read_bytes(path: AnyPath, limit: int) -> bytes:
    with naming_failure("read", path), Path(path).open("rb") as handle:
        too_large = os.fstat(handle.fileno()).st_size > limit
        data = b"" if too_large else _read_at_most(handle, limit + 1)
    if too_large or len(data) > limit:
        raise InputError(f"{path}: it is larger than the limit of {limit >> 20} MB")
    return data


def read_text(path: AnyPath) -> str:
    data = read_bytes(path, MAX_TEXT_BYTES)
    with about(path):
        return decode(data)


def _read_at_most(handle: BinaryIO, limit: int) -> bytes:
    """In pieces, as a pipe or a device has no size to check."""
    data = bytearray()
    while len(data) < limit and (piece := handle.read(2**20)):
        data += piece
    return bytes(data)


def decode(data: bytes) -> str:
    """Text as editors and spreadsheets save it, with plain line ends."""
    if (encoding := _encoding(data)) == "utf-8":
        # Bytes that are not UTF-8 can only be in a title or a comment, most likely from Western Windows.
        text = STRAY_BYTES.sub(_as_western, data.decode(errors="surrogateescape"))
    else:
        text = data.decode(encoding, errors="replace")
    if "\0" in text:
        if data.startswith(b"PK"):  # a zip
            raise InputError("it is not text; `report` reads results files")
        raise InputError("it is not text, or it is damaged")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace(BYTE_ORDER_MARK, "").rstrip(DOS_END_OF_FILE)


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-le" if data[0] else "utf-16-be"
    return "utf-8"


@contextlib.contextmanager
def replacing(path: AnyPath) -> Iterator[BinaryIO]:
    """A file that takes the path's place only once it is complete and on the disk."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = _hidden_beside(target)
    with naming_failure("write", path):
        _check_replaceable(target)
        try:
            with draft.open("xb") as handle:
                yield handle
                _flush_to_disk(handle)
            with contextlib.suppress(OSError):  # the file may be new, and network shares may have no modes
                shutil.copymode(target, draft)
            _rename_over(draft, target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def _hidden_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")


def _flush_to_disk(handle: BinaryIO) -> None:
    handle.flush()
    try:
        os.fsync(handle.fileno())
    except OSError as error:
        if error.errno not in UNSUPPORTED:  # any other means that data is lost
            raise


def _rename_over(draft: Path, target: Path) -> None:
    try:
        draft.replace(target)
    except OSError as error:
        if not (error.errno in {errno.EEXIST, errno.EPERM, *UNSUPPORTED} and target.exists()):
            raise
        _swap_in(draft, target)


def _swap_in(draft: Path, target: Path) -> None:
    """For shares that rename only to a free name."""
    earlier = _hidden_beside(target)
    target.replace(earlier)
    try:
        draft.replace(target)
    except BaseException:
        earlier.replace(target)
        raise
    with contextlib.suppress(OSError):
        earlier.unlink()


def write_bytes(path: AnyPath, data: bytes) -> None:
    with replacing(path) as handle:
        handle.write(data)


def write_text(path: AnyPath, text: str) -> None:
    write_bytes(path, text.encode(errors="replace"))


def check_writable(path: AnyPath) -> None:
    """Fail before long work, rather than after it."""
    target = Path(os.path.realpath(path))
    with naming_failure("write", path):
        _check_replaceable(target)
        if not os.access(target.parent, os.W_OK):
            raise OSError("its folder is read-only")
        trial = _hidden_beside(target)  # on a share, only the server knows what is allowed
        trial.open("xb").close()
        with contextlib.suppress(OSError):
            trial.unlink()


def make_folder(path: AnyPath) -> Path:
    with naming_failure("create the folder", path):
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)


@contextlib.contextmanager
def numbered_files(folder: AnyPath, stem: str, suffix: str, count: int) -> Iterator[list[Path]]:
    """Paths that sort in order. Once they are written, those of an earlier, longer series are removed."""
    target = make_folder(folder)
    paths = [target / f"{stem}-{number:04}{suffix}" for number in range(count)]
    yield paths
    with naming_failure("tidy", target):
        for path in set(target.glob(f"{stem}-{'[0-9]' * 4}{suffix}")) - set(paths):
            if not path.is_dir():
                path.unlink()


def _check_replaceable(target: Path) -> None:
    if not target.parent.is_dir():
        raise OSError(f"there is no folder {target.parent}")
    if target.exists() and not target.is_file():
        raise OSError("it is a folder" if target.is_dir() else "it is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("the file is read-only")
