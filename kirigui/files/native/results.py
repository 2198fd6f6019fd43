"""Results files (*.kirisweep), which are a zip of one JSON header and some NumPy arrays, with no pickle.

A series is the runs of one setting. Each array holds the rows of all the series, one series after another.
"""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kirigui.files import formats
from kirigui.files.disk import (
    AnyPath,
    atomic_write,
    decode_text,
    error_context,
    starts_with,
    translate_os_errors,
)
from kirigui.files.json_records import (
    as_bool,
    as_integer,
    as_integers,
    as_list,
    as_record,
    as_text,
    check_header,
    parse_json,
)
from kirigui.files.native.designs import sheet_from_json
from kirigui.files.sniffing import reject_unsupported_type
from kirigui.model import limits
from kirigui.model.arrays import Ints
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.options.choices import Method, Propagation, Rule
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.custom_rules import CustomRule
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import (
    CLUSTER_TOTALS_LENGTH,
    MAX_IGNORED_CELLS,
    MAX_KEPT_CURVES,
    SAMPLE_INTERVALS,
    ClusterMeasures,
    Results,
    Series,
)
from kirigui.percolation.settings import Setting, check_can_run
from kirigui.percolation.sweeps import check_sweep_size
from kirigui.rigidity.core.kernels.clusters import RUN_COLUMNS

FORMAT = "kirigui-results"
VERSION = 3  # the newest format version that can be read
HEADER = "header.json"
HEADER_KEYS = ("format", "version", "program_version", "seed", "runs", "sheets", "starts", "series")
SERIES_KEYS = ("sheet", "method", "propagation", "replacement", "rule", "k", "start", "runs")
VERSION_3_SERIES_KEYS = ("seeds", "clusters", "jamming", "own_rule")  # all optional
NPY_PREFIX_BYTES = 10  # the magic string, version and length that precede a .npy header


def save_results(results: Results, path: AnyPath) -> None:
    """Write a sweep's results to a results file (.kirisweep), replacing any file at `path` atomically.

    The file gets the lowest format version that can hold it. A failure to write raises `InputError`.

    >>> import tempfile, kirigui
    >>> results = kirigui.run_sweep(kirigui.Sweep(sizes=2, ks=1, runs=3))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_results(results, f"{folder}/small.kirisweep")
    ...     load_results(f"{folder}/small.kirisweep").runs
    3
    """
    all_series = results.series
    sheets = list(dict.fromkeys(series.setting.sheet for series in all_series))
    starts = list(dict.fromkeys(series.setting.start for series in all_series))
    default_plan = RunPlan.for_seed(results.seed, results.runs)
    records = [
        _series_to_json(series, sheets, starts) | _version_3_keys(series, default_plan)
        for series in all_series
    ]
    needs_version_3 = any(
        len(record) > len(SERIES_KEYS) or record["rule"] is Rule.PRODUCT for record in records
    )
    versions = [sheet.format_version for sheet in sheets]
    versions += [series.setting.definition.format_version for series in all_series]
    header = {
        "format": FORMAT,
        "version": 3 if needs_version_3 else max(versions),
        "program_version": results.version,
        "seed": results.seed,
        "runs": results.runs,
        "sheets": [sheet.file_record() for sheet in sheets],
        "starts": starts,
        "series": records,
    }
    arrays = {
        "numbers": np.concatenate([series.numbers for series in all_series]),
        "near_at": np.vstack([series.near_at for series in all_series]),
        "totals": np.vstack([series.totals for series in all_series]),
        "curves": np.vstack([series.curves for series in all_series]),
    }
    if measured := [series.clusters for series in all_series if series.clusters]:
        arrays["cluster_runs"] = np.vstack([each.by_run for each in measured])
        arrays["cluster_totals"] = np.vstack([each.totals for each in measured])
    if jammed := [series.jammed_at for series in all_series if series.jammed_at is not None]:
        arrays["jammed_at"] = np.concatenate(jammed)
    with (
        atomic_write(path) as handle,
        zipfile.ZipFile(handle, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(HEADER, json.dumps(header))
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def _series_to_json(series: Series, sheets: list[Sheet], starts: list[tuple[int, ...]]) -> dict[str, Any]:
    """Return the entry in a results file's header for a series: the runs of one combination of parameters.

    Its sheet, and the moves that its runs start from, are stored as indices into `sheets` and `starts`.
    """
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


def _version_3_keys(series: Series, default_plan: RunPlan) -> dict[str, Any]:
    """Return the optional header keys, new in format version 3, that the runs in `series` need.

    They say whether rigid clusters, and jamming by contact between tiles, were measured, and whether a
    user's own rule picked the moves.
    The seeds, with their run counts, are listed only if they differ from the whole sweep's (`default_plan`).
    """
    plan = series.plan
    keys = {
        "seeds": plan.blocks if plan.blocks != default_plan.blocks else None,
        "clusters": plan.clusters,
        "jamming": plan.jamming,
        "own_rule": isinstance(series.setting.rule, CustomRule),
    }
    return {key: value for key, value in keys.items() if value}


def is_results_file(path: AnyPath) -> bool:
    """Return whether the file starts as a results file does, with the signature of a zip."""
    return starts_with(path, formats.RESULTS.signature)


def load_results(path: AnyPath) -> Results:
    """Read a results file (.kirisweep) and return its `Results`.

    Every size is checked before anything is unpacked, and nothing is unpickled. A file that is unreadable,
    damaged or of another type raises `InputError`. `save_results` has an example.
    """
    if not is_results_file(path):
        reject_unsupported_type(path)
        raise InputError(f"{path}: not a results file; `kirigui sweep --out` writes those")
    with translate_os_errors("read", path), Path(path).open("rb") as handle, error_context(path):
        try:
            with zipfile.ZipFile(handle) as archive:
                return _read_archive(archive)
        except InputError:
            raise
        # zipfile and NumPy raise all of these for malformed data.
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
            raise InputError(f"the results file is damaged or cut short ({error})") from None


def _read_member(archive: zipfile.ZipFile, name: str, max_bytes: int) -> bytes:
    """Return the bytes of the file `name` in the zip.

    Raise `InputError` if it is missing, unpacks to over `max_bytes`, or is compressed other than by deflate.
    """
    if name not in archive.namelist():
        raise InputError(f"not a results file, or a damaged one: it has no {name}")
    entry = archive.getinfo(name)
    if entry.file_size > max_bytes:
        raise InputError(f"its {name} unpacks to {entry.file_size:,} bytes, past the limit of {max_bytes:,}")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"its {name} is packed in a way that results files never are")
    with archive.open(entry) as member:
        return member.read(entry.file_size)


def _read_array(archive: zipfile.ZipFile, name: str, dtype: str, shape: tuple[int, ...]) -> Ints:
    """Read `name`.npy from the zip, as an array that must have this dtype and shape.

    The JSON header fixes both, so the array's own .npy header is compared with the expected one and never
    parsed.
    """
    size = math.prod(shape) * np.dtype(dtype).itemsize
    npy_header = io.BytesIO()
    np.lib.format.write_array_header_1_0(npy_header, {"descr": dtype, "fortran_order": False, "shape": shape})
    data = _read_member(archive, f"{name}.npy", min(size + 1024, limits.MAX_RESULTS_BYTES))
    start = len(data) - size
    expected = npy_header.getvalue()[NPY_PREFIX_BYTES:].strip()
    if start < 0 or data[NPY_PREFIX_BYTES:start].strip() != expected:
        raise InputError(f"its {name}.npy does not match its header")
    return np.frombuffer(data, dtype, offset=start).reshape(shape)


def _read_archive(archive: zipfile.ZipFile) -> Results:
    """Read and validate the header and the arrays of an open results file."""
    text = decode_text(_read_member(archive, HEADER, limits.MAX_TEXT_BYTES))
    value = parse_json(text)
    check_header(value, FORMAT, VERSION)
    header = as_record("the header", value, HEADER_KEYS, HEADER_KEYS)
    runs = as_integer('"runs"', header["runs"])
    records = [
        as_record("a series", item, SERIES_KEYS + VERSION_3_SERIES_KEYS, SERIES_KEYS)
        for item in as_list('"series"', header["series"])
    ]
    sheets = [sheet_from_json(item) for item in as_list('"sheets"', header["sheets"])]
    sizes = (sheet.size for sheet in sheets)  # known without building any table
    tiles = sum(rows * max(cols, 1) for rows, cols in sizes)
    check_sweep_size(len(records), runs, tiles)
    starts = [tuple(as_integers("a start", item)) for item in as_list('"starts"', header["starts"])]
    settings = [_setting_from_json(record, sheets, starts) for record in records]
    if len(set(settings)) < len(settings):
        raise InputError("it holds one setting twice")

    plans = [_plan_from_json(record, header["seed"], runs) for record in records]
    counts = [
        check_range("a series' runs", record["runs"], 0, plan.runs)
        for record, plan in zip(records, plans, strict=True)
    ]
    empty = list(map(Series.empty, settings, plans))
    series = tuple(map(_validate_series, _read_series(archive, empty, counts)))
    return Results(series, as_text('"program_version"', header["program_version"]))


def _plan_from_json(record: dict[str, Any], default_seed: Any, max_runs: int) -> RunPlan:
    """Return the seeds, run counts and measurements that one entry of a results file's header asks for.

    An entry that lists no seeds has `max_runs` runs of `default_seed`, the header's seed as parsed from JSON.
    More runs than that, or a repeated seed, raise `InputError`.
    """
    blocks = [(default_seed, max_runs)]
    if "seeds" in record:
        pairs = (as_integers("a seed and its runs", item, 2) for item in as_list('"seeds"', record["seeds"]))
        blocks = [(seed, runs) for seed, runs in pairs]
    for seed, runs in blocks:
        check_range("the seed", seed, 0, limits.MAX_SEED)
        check_range("a seed's runs", runs, 1, max_runs)
    plan = RunPlan(tuple(blocks), _optional_bool(record, "clusters"), _optional_bool(record, "jamming"))
    check_range("the runs that a series asks for", plan.runs, 1, max_runs)
    if len(set(plan.seeds)) < len(blocks):
        raise InputError("it holds the runs of one seed twice")
    return plan


def _optional_bool(record: dict[str, Any], key: str) -> bool:
    """Return the boolean under `key` in a JSON object, or False if the key is missing."""
    return as_bool(f'"{key}"', record.get(key, False))


def _read_series(archive: zipfile.ZipFile, empty: list[Series], counts: list[int]) -> Iterator[Series]:
    """Yield each series (the runs of one combination of parameters), filled from a results file's arrays.

    `empty` has the series in the file's order, with no runs yet, and `counts` the number of finished runs in
    each.
    """

    def rows_by_series(name: str, dtype: str, row_counts: Ints | list[int], *row_shape: int) -> list[Ints]:
        """Read the array `name` from the zip, and split it into consecutive parts of `row_counts` rows."""
        rows = _read_array(archive, name, dtype, (int(sum(row_counts)), *row_shape))
        return np.split(rows, np.cumsum(row_counts)[:-1])

    numbers = rows_by_series("numbers", "<i4", counts)
    near_at = rows_by_series("near_at", "<i4", counts, MAX_IGNORED_CELLS + 1)
    totals = _read_array(archive, "totals", "<i8", (len(empty), SAMPLE_INTERVALS + 1))
    curve_counts = [int(np.count_nonzero(part < MAX_KEPT_CURVES)) for part in numbers]
    curves = rows_by_series("curves", "<i4", curve_counts, SAMPLE_INTERVALS + 1)
    has_clusters = np.array([series.plan.clusters for series in empty], int)
    has_jamming = np.array([series.plan.jamming for series in empty], int)
    if has_clusters.any():
        cluster_runs = rows_by_series("cluster_runs", "<i8", has_clusters * counts, RUN_COLUMNS)
        cluster_totals = rows_by_series("cluster_totals", "<i8", has_clusters, CLUSTER_TOTALS_LENGTH)
    if has_jamming.any():
        jammed_at = rows_by_series("jammed_at", "<i4", has_jamming * counts)
    for index, series in enumerate(empty):
        clusters = None
        if series.plan.clusters:
            clusters = ClusterMeasures(series.setting, cluster_runs[index], cluster_totals[index][0])
        yield replace(
            series,
            numbers=numbers[index],
            near_at=near_at[index],
            totals=totals[index],
            curves=curves[index],
            clusters=clusters,
            jammed_at=jammed_at[index] if series.plan.jamming else None,
        )


def _setting_from_json(record: dict[str, Any], sheets: list[Sheet], starts: list[tuple[int, ...]]) -> Setting:
    """Return the parameters of a group of runs, from its entry in a results file's header.

    The entry gives its sheet, and the moves that its runs start from, as indices into `sheets` and `starts`.
    Invalid parameters raise `InputError`.
    """
    rule = record["rule"]
    setting = Setting(
        sheet=sheets[check_range("a series' sheet", record["sheet"], 0, len(sheets) - 1)],
        method=Method.named(record["method"]),
        propagation=Propagation.named(record["propagation"]),
        replacement=bool(record["replacement"]),
        rule=CustomRule.named(as_text('"rule"', rule))
        if _optional_bool(record, "own_rule")
        else Rule.named(rule),
        k=as_integer("k", record["k"]),
        start=starts[check_range("a series' start", record["start"], 0, len(starts) - 1)],
    )
    check_can_run(setting.sheet, setting.method)
    if _optional_bool(record, "jamming") and not setting.can_jam:
        raise InputError(f"it holds jamming for the {setting.method} method, which has none")
    if start := setting.start:
        has_repeats = len(set(start)) < len(start)
        if has_repeats or min(start) < 0 or max(start) >= setting.move_count:
            raise InputError("its starting design does not fit its sheet")
    return setting


def _validate_series(series: Series) -> Series:
    """Return `series`, the runs of one combination of parameters as read from a file, after checking it.

    Raise `InputError` unless its run numbers ascend, and its step numbers and cluster measures are in range.
    """
    is_in_order = np.diff(series.numbers, prepend=-1, append=series.plan.runs) > 0
    steps = [series.near_at]
    is_valid = is_in_order.all()
    if series.jammed_at is not None:
        steps.append(series.jammed_at)
    if clusters := series.clusters:
        steps += [clusters.jump_at, clusters.peak_at]
        is_valid &= clusters.by_run.min(initial=0) >= 0 and clusters.jumps.max(initial=0) <= 1
        is_valid &= clusters.totals.min() >= 0 and (len(series) > 0 or not clusters.totals.any())
    if not (is_valid and all(((each >= 0) & (each <= series.setting.move_count)).all() for each in steps)):
        raise InputError("the results file is damaged: it holds runs that cannot be")
    return series
