"""Where machine code is kept. Looking there needs no numba."""

import functools
import hashlib
import os
import tempfile
from pathlib import Path

import platformdirs


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


@functools.cache
def folder() -> Path | None:
    """A writable one, named after all kernel sources, since numba itself watches only one file."""
    paths = sorted([*Path(__file__).parent.glob("*.py"), *Path(__file__).parents[1].glob("*/kernels/*.py")])
    sources = b"".join(path.read_bytes() for path in paths)
    root = os.environ.get("KIRIGUI_CACHE") or platformdirs.user_cache_dir("kirigui")
    place = Path(root, f"kernels-{digest(sources)}")
    try:
        place.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=place).close()
    except OSError:
        return None
    return place
