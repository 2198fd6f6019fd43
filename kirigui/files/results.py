"""Results files (*.kirisweep): a zip of one JSON header and four NumPy arrays, with no pickle.

Each array holds the rows of all the series, one series after another.
"""

import contextlib
import io
import json
import math
import time
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from kirigui.files import formats
from kirigui.files.designs import sheet_from
from kirigui.files.disk import AnyPath, about, decode, make_folder, naming_failure, replacing, starts_with
from kirigui.files.foreign import check_not_foreign
from kirigui.files.records import as_list, as_record, as_text, as_whole, as_wholes, check_header, parse_json
from kirigui.model import limits
from kirigui.model.arrays import Ints
from kirigui.model.choices import Method, Propagation, Rule
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.sheet import Sheet
from kirigui.percolation.results import KEPT_CURVES, MOST_IGNORED, SAMPLE_INTERVALS, Results, Series
from kirigui.percolation.settings import Setting, check_can_run, check_totals

FORMAT = "kirigui-results"
VERSION = 2
HEADER = "header.json"
HEADER_KEYS = ("format", "version", "program_version", "seed", "runs", "sheets", "starts", "series")
SERIES_KEYS = ("sheet", "method", "propagation", "replacement", "rule", "k", "start", "runs")
NPY_PREFIX_BYTES = 10  # its magic string, version and length, before an array's description
CHECKPOINT_SECONDS = 2
CHECKPOINT_SHARE = 0.05  # of the time, at most, goes into saving


def save_results(results: Results, path: AnyPath) -> None:
    every = results.series
    sheets = list(dict.fromkeys(series.setting.sheet for series in every))
    starts = list(dict.fromkeys(series.setting.start for series in every))
    header = {
        "format": FORMAT,
        "version": max(sheet.format_version for sheet in sheets),
        "program_version": results.version,
        "seed": results.seed,
        "runs": results.runs,
        "sheets": [sheet.record() for sheet in sheets],
        "starts": starts,
        "series": [_series_record(series, sheets, starts) for series in every],
    }
    arrays = {
        "numbers": np.concatenate([series.numbers for series in every]),
        "near_at": np.vstack([series.near_at for series in every]),
        "totals": np.vstack([series.totals for series in every]),
        "curves": np.vstack([series.curves for series in every]),
    }
    with (
        replacing(path) as handle,
        zipfile.ZipFile(handle, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(HEADER, json.dumps(header))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def _series_record(series: Series, sheets: list[Sheet], starts: list[tuple[int, ...]]) -> dict[str, Any]:
    setting = series.setting
    return {
        "sheet": sheets.index(setting.sheet),
        "method": setting.method,
        "propagation": setting.propagation,
        "replacement": setting.replacement,
        "rule": setting.rule,
        "k": setting.k,
        "start": starts.index(setting.start),
        "runs": len(series),
    }


class Checkpoints:
    """Saves a running sweep every few seconds; less often once that takes long."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._due = time.monotonic() + CHECKPOINT_SECONDS
        self._has_saved = False

    def finish(self, results: Results) -> None:
        """Bring the file up to date, if the sweep took long enough to have one."""
        if self._has_saved:
            self._due = 0
            self.offer(results)

    def offer(self, results: Results) -> None:
        """A failure here must not end the sweep; the final save reports it."""
        if (start := time.monotonic()) >= self._due:
            with contextlib.suppress(InputError):
                make_folder(self._path.parent)
                save_results(results, self._path)
                self._has_saved = True
            spent = time.monotonic() - start
            self._due = start + max(CHECKPOINT_SECONDS, spent / CHECKPOINT_SHARE)


def is_results_file(path: AnyPath) -> bool:
    return starts_with(path, formats.RESULTS.signature)


def load_results(path: AnyPath) -> Results:
    if not is_results_file(path):
        check_not_foreign(path)
        raise InputError(f"{path}: not a results file; `kirigui sweep --out` writes those")
    with naming_failure("read", path), Path(path).open("rb") as handle, about(path):
        try:
            with zipfile.ZipFile(handle) as archive:
                return _read(archive)
        except InputError:
            raise
        # What zipfile and NumPy raise for bytes that make no sense.
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise InputError(f"the results file is damaged or cut short ({error})") from None


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    if name not in archive.namelist():
        raise InputError(f"not a results file, or a damaged one: it has no {name}")
    entry = archive.getinfo(name)
    if entry.file_size > most_bytes:
        raise InputError(f"its {name} unpacks to {entry.file_size:,} bytes, past the limit of {most_bytes:,}")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"its {name} is packed in a way that results files never are")
    with archive.open(entry) as member:
        return member.read(entry.file_size)


def _array(archive: zipfile.ZipFile, name: str, kind: str, shape: tuple[int, ...]) -> Ints:
    """The header says what each array must be, so its own description is only compared."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    description = io.BytesIO()
    np.lib.format.write_array_header_1_0(description, {"descr": kind, "fortran_order": False, "shape": shape})
    data = _member(archive, f"{name}.npy", min(size + 1024, limits.MAX_RESULTS_BYTES))
    start = len(data) - size
    expected = description.getvalue()[NPY_PREFIX_BYTES:].strip()
    if start < 0 or data[NPY_PREFIX_BYTES:start].strip() != expected:
        raise InputError(f"its {name}.npy does not match its header")
    return np.frombuffer(data, kind, offset=start).reshape(shape)


def _read(archive: zipfile.ZipFile) -> Results:
    text = decode(_member(archive, HEADER, limits.MAX_TEXT_BYTES))
    value = parse_json(text)
    check_header(value, FORMAT, VERSION)
    header = as_record("the header", value, HEADER_KEYS, HEADER_KEYS)
    runs = as_whole('"runs"', header["runs"])
    records = [
        as_record("a series", item, SERIES_KEYS, SERIES_KEYS)
        for item in as_list('"series"', header["series"])
    ]
    sheets = [sheet_from(item) for item in as_list('"sheets"', header["sheets"])]
    sizes = (sheet.size for sheet in sheets)  # known without building any table
    tiles = sum(rows * max(cols, 1) for rows, cols in sizes)
    check_totals(len(records), runs, tiles)
    starts = [tuple(as_wholes("a start", item)) for item in as_list('"starts"', header["starts"])]
    settings = [_setting(record, sheets, starts) for record in records]
    if len(set(settings)) < len(settings):
        raise InputError("it holds one setting twice")

    counts = [check_range("a series' runs", record["runs"], 0, runs) for record in records]
    series = tuple(_checked(each, runs) for each in _read_series(archive, settings, counts))
    seed = check_range("the seed", header["seed"], 0, limits.MAX_SEED)
    return Results(series, seed, runs, as_text('"program_version"', header["program_version"]))


def _read_series(archive: zipfile.ZipFile, settings: list[Setting], counts: list[int]) -> list[Series]:
    def rows_by_series(name: str, row_counts: list[int], *row_shape: int) -> list[Ints]:
        rows = _array(archive, name, "<i4", (sum(row_counts), *row_shape))
        return np.split(rows, np.cumsum(row_counts)[:-1])

    numbers = rows_by_series("numbers", counts)
    near_at = rows_by_series("near_at", counts, MOST_IGNORED + 1)
    totals = _array(archive, "totals", "<i8", (len(settings), SAMPLE_INTERVALS + 1))
    curve_counts = [int(np.count_nonzero(part < KEPT_CURVES)) for part in numbers]
    curves = rows_by_series("curves", curve_counts, SAMPLE_INTERVALS + 1)
    return [Series(*parts) for parts in zip(settings, numbers, near_at, totals, curves, strict=True)]


def _setting(record: dict[str, Any], sheets: list[Sheet], starts: list[tuple[int, ...]]) -> Setting:
    setting = Setting(
        sheet=sheets[check_range("a series' sheet", record["sheet"], 0, len(sheets) - 1)],
        method=Method.named(record["method"]),
        propagation=Propagation.named(record["propagation"]),
        replacement=bool(record["replacement"]),
        rule=Rule.named(record["rule"]),
        k=as_whole("k", record["k"]),
        start=starts[check_range("a series' start", record["start"], 0, len(starts) - 1)],
    )
    check_can_run(setting.sheet, setting.method)
    if start := setting.start:
        has_repeats = len(set(start)) < len(start)
        if has_repeats or min(start) < 0 or max(start) >= setting.move_count:
            raise InputError("its starting design does not fit its sheet")
    return setting


def _checked(series: Series, runs: int) -> Series:
    is_in_order = np.diff(series.numbers, prepend=-1, append=runs) > 0
    is_a_step = (series.near_at >= 0) & (series.near_at <= series.setting.move_count)
    if not (is_in_order.all() and is_a_step.all()):
        raise InputError("the results file is damaged: it holds runs that cannot be")
    return series
